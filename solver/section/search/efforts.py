"""How hard each level of search works."""

from __future__ import annotations

from dataclasses import dataclass

from .evolve import Stage


@dataclass(frozen=True)
class Effort:
    """The size of the seed grid, and the rounds of descent for each family."""

    spans: int
    """The most spans of any one size."""
    overlap: int
    bulges: int
    seed_slices: int
    circles: tuple[Stage, ...]
    """By Bishop, unless the method is as fast."""
    turned: Stage
    """Goes on from Bishop's best circles, by the method itself."""
    blocks: tuple[Stage, ...]
    planes: tuple[Stage, ...]
    polylines: tuple[tuple[int, Stage], ...]
    """Each round with its number of inner nodes."""
    polish: Stage | None
    """A last round on fine slices, for a minimum that the coarse ones flattered."""
    slides: int
    """How many distinct slides are solved finely."""


EFFORTS = {
    "full": Effort(
        spans=200,
        overlap=5,
        bulges=5,
        seed_slices=16,
        circles=(Stage(20, 16, 4, 20), Stage(6, 24, 14, 32, step=0.5, settled=2e-4)),
        turned=Stage(5, 16, 8, 32, step=0.15, settled=2e-4),
        blocks=(Stage(12, 16, 4, 24), Stage(5, 24, 16, 42, step=0.5, settled=2e-4)),
        planes=(Stage(3, 12, 10, 24),),
        polylines=(
            (5, Stage(8, 24, 16, 20, step=2, settled=1e-3)),
            (9, Stage(3, 48, 40, 30, step=0.8, settled=2e-4)),
            (19, Stage(1, 80, 30, 40, step=0.15)),
        ),
        polish=Stage(1, 24, 12, 200, step=0.1),
        slides=5,
    ),
    "sweep": Effort(
        spans=100,
        overlap=4,
        bulges=4,
        seed_slices=14,
        circles=(Stage(8, 16, 3, 20), Stage(3, 24, 9, 28, step=0.5, settled=1e-3)),
        turned=Stage(3, 12, 2, 28, step=0.1),
        blocks=(
            Stage(8, 16, 4, 24),
            Stage(3, 24, 6, 36, step=0.5, settled=2e-3),
            Stage(3, 20, 3, 36, step=0.3, settled=2e-3),
        ),
        planes=(),
        polylines=(),
        polish=Stage(1, 16, 6, 120, step=0.1, settled=5e-3),
        slides=3,
    ),
    "quick": Effort(
        spans=40,
        overlap=3,
        bulges=3,
        seed_slices=12,
        circles=(Stage(5, 16, 4, 16, settled=5e-3),),
        turned=Stage(2, 2, 1, 24, step=0.1),
        blocks=(Stage(5, 16, 6, 24, settled=5e-3), Stage(2, 16, 1, 36, step=0.3)),
        planes=(),
        polylines=(),
        polish=None,
        slides=1,
    ),
}
