"""The probability that a section fails, and the inputs that matter most to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..ground.cells.stability import FS_CAP
from ..ground.columns.column import Draw
from ..ground.model.description import GroundModel
from ..jobs.runner import run_jobs
from ..progress import Progress, silent
from ..section.analysis import analyse
from ..section.model.description import Section
from ..section.slides.basis import Basis
from ..section.slides.result import OK, Result
from .draws import draw_at, even_draws, varying_inputs


class Influence(NamedTuple):
    """An input's `share` of the variance of the FS's rank, and whether the FS rises (+1) or falls (−1) with it."""

    name: str
    share: float
    sign: int


@dataclass(frozen=True, eq=False)
class SectionProbability:
    """The `fs` of each draw that has one, and their statistics; or None for those, and a `status` that says why."""

    status: str
    method: str = ""
    probability: float | None = None
    mean: float | None = None
    sd: float | None = None
    fs: Floats = field(default_factory=lambda: np.empty(0))
    ranking: tuple[Influence, ...] = ()
    warnings: tuple[str, ...] = ()
    basis: Basis = field(default_factory=Basis)
    """That of the section at the inputs' central values."""


def section_probability(
    model: GroundModel,
    make_section: Callable[[Draw | None], Section | None],
    *,
    method: str = "auto",
    draws: int = 200,
    seed: int = 0,
    progress: Progress = silent,
) -> SectionProbability:
    """Cut and search the section anew for each draw of the model's uncertain inputs.

    The search is the sweep's. An input takes one quantile along the whole line. `make_section` is called on threads.
    """
    names = varying_inputs(model)
    points = even_draws(draws, len(names), seed)

    def solve(point: Floats | None) -> Result:
        section = make_section(None if point is None else draw_at(names, point, 1))
        return Result("no section", method) if section is None else analyse(section, method, effort="sweep")

    central = solve(None)
    found = [result.fs for _, result in run_jobs(solve, list(points), progress=progress)]
    solved = np.array([fs is not None for fs in found])
    if not solved.any():
        return SectionProbability(central.status if central.status != OK else "no draw has an answer")
    fs = np.array([fs for fs in found if fs is not None])
    shown = np.minimum(fs, FS_CAP)
    statistics = float(np.mean(fs < 1)), float(shown.mean()), float(shown.std(ddof=min(fs.size - 1, 1)))
    ranking = _ranking(names, points[solved], fs)
    warnings = central.warnings + _cautions(fs, draws)
    return SectionProbability(OK, central.method, *statistics, fs, ranking, warnings, central.basis)


def _ranking(names: Sequence[str], points: Floats, fs: Floats) -> tuple[Influence, ...]:
    """Regress the rank of the FS on the inputs' quantiles, which suits any steady rise or fall."""
    from scipy.stats import rankdata

    if fs.size < len(names) + 2:
        return ()
    ranks = rankdata(np.round(fs, 6))
    slopes = np.linalg.lstsq(points - points.mean(axis=0), ranks - ranks.mean(), rcond=None)[0]
    shares = slopes**2 / max(float(slopes @ slopes), 1e-300)
    order = np.argsort(-shares, kind="stable")
    return tuple(Influence(names[index], float(shares[index]), -1 if slopes[index] < 0 else 1) for index in order)


def _cautions(fs: Floats, draws: int) -> tuple[str, ...]:
    cautions = []
    if fs.size < draws:
        cautions.append(f"{draws - fs.size} of the {draws} draws have no FS, and are left out of the probability.")
    failures = int(np.sum(fs < 1))
    if not failures:
        cautions.append(
            f"No draw failed, which shows only that the probability is below about {min(3 / fs.size, 1):.2g}."
        )
    elif failures < 5:
        cautions.append(f"Only {failures} of the draws failed, so the probability is rough. Take more draws.")
    return tuple(cautions)
