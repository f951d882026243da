"""How hard each level of search works.

Each family first tries many starts briefly on few slices, since its first job is to find the right place. It then
follows the best few for longer, with a smaller step. The figures are those that keep the misses against a brute force
within the rates of docs/verification.md: after a change, measure them again with `scripts/search_survey.py`.
"""

from __future__ import annotations

from dataclasses import dataclass

from .evolve import Stage


@dataclass(frozen=True)
class Effort:
    """The size of the seed grid, and the rounds of descent for each family."""

    spans: int
    """The most spans of any one size."""
    overlap: int
    """How many spans of one size cover a point."""
    bulges: int
    """How many arcs are seeded on a span."""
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
        circles=(
            Stage(starts=20, population=16, generations=4, slices=20),
            Stage(starts=6, population=24, generations=14, slices=32, step=0.5, settled=2e-4),
        ),
        turned=Stage(starts=5, population=16, generations=8, slices=32, step=0.15, settled=2e-4),
        blocks=(
            Stage(starts=12, population=16, generations=4, slices=24),
            Stage(starts=5, population=24, generations=16, slices=42, step=0.5, settled=2e-4),
        ),
        planes=(Stage(starts=3, population=12, generations=10, slices=24),),
        polylines=(
            (5, Stage(starts=8, population=24, generations=16, slices=20, step=2, settled=1e-3)),
            (9, Stage(starts=3, population=48, generations=40, slices=30, step=0.8, settled=2e-4)),
            (19, Stage(starts=1, population=80, generations=30, slices=40, step=0.15)),
        ),
        polish=Stage(starts=1, population=24, generations=12, slices=200, step=0.1),
        slides=5,
    ),
    "sweep": Effort(
        spans=100,
        overlap=4,
        bulges=4,
        seed_slices=14,
        circles=(
            Stage(starts=8, population=16, generations=3, slices=20),
            Stage(starts=3, population=24, generations=9, slices=28, step=0.5, settled=1e-3),
        ),
        turned=Stage(starts=3, population=12, generations=2, slices=28, step=0.1),
        blocks=(
            Stage(starts=8, population=16, generations=4, slices=24),
            Stage(starts=3, population=24, generations=6, slices=36, step=0.5, settled=2e-3),
            Stage(starts=3, population=20, generations=3, slices=36, step=0.3, settled=2e-3),
        ),
        planes=(),
        polylines=(),
        polish=Stage(starts=1, population=16, generations=6, slices=120, step=0.1, settled=5e-3),
        slides=3,
    ),
    "quick": Effort(
        spans=40,
        overlap=3,
        bulges=3,
        seed_slices=12,
        circles=(Stage(starts=5, population=16, generations=4, slices=16, settled=5e-3),),
        turned=Stage(starts=2, population=2, generations=1, slices=24, step=0.1),
        blocks=(
            Stage(starts=5, population=16, generations=6, slices=24, settled=5e-3),
            Stage(starts=2, population=16, generations=1, slices=36, step=0.3),
        ),
        planes=(),
        polylines=(),
        polish=None,
        slides=1,
    ),
}
