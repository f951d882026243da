"""The search itself: a grid of seeds in each family, rounds of descent from the best, and a fine solution."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, is_zero
from ...progress import Progress
from ..mechanics.default import AUTO, BISHOP, HANDICAP, SPENCER
from ..mechanics.methods import HASTY_SPENCER, Method
from ..slicing.lanes import Lanes
from ..slicing.surfaces import Guides
from ..slides.fine import solve_surface
from ..slides.result import Slide
from .efforts import Effort
from .ends import Ends
from .evolve import Stage, descend
from .families import Blocks, Candidates, Circles, Family, Polylines
from .scoring import Scored, Scorer, Tried
from .slabs import weakest_depth
from .starts import SAME_PLACE, overlap, varied

_RIVAL = 1.005
"""A surface this close to the best on coarse slices may be the best on fine ones."""

_HELD_UP = 1.002
"""A fine FS within this of the coarse one confirms it. A smaller gain would not show in two decimals."""

_POLISHES = 2
"""A polish costs as much as several rounds of descent, so only the first rivals get one."""

_ASTRAY = 1.03
_FARTHER = Stage(starts=0, population=24, generations=8, slices=24, settled=2e-3)
"""Where a method lies this far above Bishop, as on a bluff, its own worst circle is some way off."""

_TWINS = 0.95
"""Ends of descents that overlap by more than this have found one minimum."""

_SAME_PARENT = 0.85
"""A free polyline moves its ends a good way, so parents that overlap by more than this would grow into one."""

_SAME_MASS = 0.8
"""Fine slides that overlap by more than this, in one direction, are reported once."""


@dataclass(frozen=True, eq=False)
class _Found:
    """The ends of a family's descents."""

    family: Family
    scored: Scored
    method: Method


@dataclass(frozen=True, eq=False)
class _Solved:
    """A fine solution, with its head and toe as distances on the ground."""

    slide: Slide
    reach: Floats
    family: Family
    score: float


class Searcher:
    """One search of one section. `tried` gathers every surface that it solves."""

    def __init__(self, lanes: Lanes, effort: Effort, slices: int, progress: Progress) -> None:
        self.lanes, self.effort, self.slices, self.progress = lanes, effort, slices, progress
        self.ends = Ends(lanes)
        self.spans = self.ends.grid(effort.spans, effort.overlap)
        self.tried: list[Tried] = []
        self.guides = Guides(lanes, weakest_depth(lanes))
        self.by_bishop: Slide | None = None
        """Bishop's worst circle, if a named method with shear between slices was led there."""
        self._rounds = 0

    def run(self, method: Method, circles_only: bool) -> list[Slide]:
        """The distinct critical slides, the worst first."""
        effort, found = self.effort, []
        self._planned = len(effort.circles) + 1
        if not circles_only:
            self._planned += len(effort.blocks) + len(effort.planes) + len(effort.polylines)
        if effort.circles:
            found += self._circles(method)
        if not circles_only:
            found += self._translational(method)
            found += self._free(found, method)
        return self._finish([part for part in found if part.method is method])

    def _circles(self, method: Method) -> list[_Found]:
        """Bishop leads a method with shear between slices: it is faster, and has a root on every circle."""
        effort, circles = self.effort, Circles(self.ends, self.guides)
        seeds = circles.seeds(self.spans, effort.bulges)
        if method.shape is None:
            return [self._explore(circles, seeds, method, effort.circles)]
        # The record shows the FS along the line. A named method's must be its own.
        led = self._explore(circles, seeds, BISHOP, effort.circles, recorded=method is AUTO)
        score, starts = Scorer(self.lanes, method, self.tried), varied(led.scored, effort.turned.starts, alike=_TWINS)
        turned = descend(score, circles, starts.candidates, effort.turned)
        solved = np.isfinite(turned.fs)
        if (astray := (turned.fs > _ASTRAY * starts.fs) & (starts.fs < turned.fs.min(initial=np.inf))).any():
            turned = Scored.joined([turned, descend(score, circles, starts.candidates[astray], _FARTHER)])
        found = [_Found(circles, turned[np.isfinite(turned.fs)], method)]
        if method is AUTO:
            # Where no other method has a root, as in soil that floats, the default takes Bishop's.
            return [*found, _Found(circles, starts[~solved], method)]
        self.by_bishop = next((entry.slide for entry in self._solve(replace(led, scored=led.scored[:1]))), None)
        return [*found, led, self._explore(circles, seeds, method, effort.circles)]

    def _explore(
        self, family: Family, seeds: Candidates, method: Method, stages: tuple[Stage, ...], recorded: bool = True
    ) -> _Found:
        """Spencer alone leads the default as far as the last stage, since it costs half as much. In an earthquake
        it has no root on the blocks that matter.
        """
        leads = method is AUTO and (is_zero(self.lanes.kh) or not isinstance(family, Blocks))
        score = Scorer(self.lanes, HASTY_SPENCER if leads else method, self.tried if recorded else [])
        scored = score(family, seeds, self.effort.seed_slices)
        for stage in stages:
            self._report()
            score = Scorer(self.lanes, method, score.tried) if stage is stages[-1] else score
            scored = descend(score, family, varied(scored, stage.starts).candidates, stage)
        return _Found(family, varied(scored, 2 * self.effort.slides, alike=_TWINS), method)

    def _translational(self, method: Method) -> list[_Found]:
        """Blocks along boundaries, single planes, and slides along bedding."""
        effort, guides = self.effort, self.guides
        blocks, planes = Blocks(self.ends, guides), Polylines(self.ends, guides, 0)
        found = [
            self._explore(blocks, blocks.seeds(self.spans), method, effort.blocks),
            self._explore(planes, planes.seeds(self.spans), method, effort.planes),
        ]
        if any(np.any(soil.bedding_tolerance) for soil in self.lanes.soils):
            bedded = Polylines(self.ends, guides, 2, on_beds=True)
            found.append(self._explore(bedded, bedded.seeds(self.spans), method, effort.blocks))
        return found

    def _free(self, others: list[_Found], method: Method) -> list[_Found]:
        """Polylines of ever more pieces, grown from the best of every other family."""
        score = Scorer(self.lanes, method, self.tried)
        found: list[_Found] = []
        for inner, stage in self.effort.polylines:
            self._report()
            # The others stay in the race, since a few straight pieces can be a poor likeness of the best curve.
            if not (parents := [parent for parent in (*found[-1:], *others) if len(parent.scored)]):
                break
            family = Polylines(self.ends, self.guides, inner)
            starts = Scored.joined([_refitted(family, parent) for parent in parents])
            scored = descend(score, family, varied(starts, stage.starts, alike=_SAME_PARENT).candidates, stage)
            found.append(_Found(family, varied(scored, stage.starts, alike=_TWINS), method))
        return found

    def _finish(self, found: list[_Found]) -> list[Slide]:
        """Solve finely the rivals for the worst slide, and the best surface of each other place."""
        self._report()
        solved: list[_Solved] = []
        rivals, polishes = 0, 0
        for part in _best_first(found):
            coarse, reach = part.scored.fs[0], part.scored.candidates.numbers[:2, 0]
            least = min((entry.score for entry in solved), default=np.inf)
            same_place = [entry for entry in solved if _alike(reach, entry.reach)]
            if coarse < _RIVAL * least and rivals < 2 * self.effort.slides:
                # One that only repeats a surface which held up on fine slices can add nothing.
                if any(entry.family is part.family and entry.score < _HELD_UP * coarse for entry in same_place):
                    continue
                rivals += 1
            elif solved and (same_place or len(_distinct(solved)) >= self.effort.slides):
                continue
            solved += self._solve(part)
            least = min((entry.score for entry in solved), default=np.inf)
            polish = self.effort.polish
            if polish is not None and least > (_HELD_UP + polish.settled) * coarse and polishes < _POLISHES:
                polishes += 1
                score = Scorer(self.lanes, part.method, self.tried)
                solved += self._solve(replace(part, scored=descend(score, part.family, part.scored.candidates, polish)))
        return sorted((entry.slide for entry in _distinct(solved)[: self.effort.slides]), key=lambda slide: slide.fs)

    def _solve(self, part: _Found) -> list[_Solved]:
        """The fine solution of a single candidate, if it has one."""
        if not np.isfinite(part.scored.fs).any():
            return []
        surface = part.family.build(part.scored.candidates)[0]
        slide = solve_surface(self.lanes, surface, part.method, self.slices, searched=True)
        if isinstance(slide, str):
            return []
        if (
            slide.circle is not None
            and self.lanes.section.search.kind == "noncircular"
            and not part.method.needs_circle
        ):
            slide = replace(slide, circle=None, kind="non-circular")
        score = slide.fs * (HANDICAP if part.method is AUTO and not slide.method.startswith(SPENCER.name) else 1)
        return [_Solved(slide, part.scored.candidates.numbers[:2, 0], part.family, score)]

    def _report(self) -> None:
        self._rounds += 1
        self.progress(min(self._rounds / (self._planned + 1), 1))


def _refitted(family: Polylines, parent: _Found) -> Scored:
    candidates = parent.scored.candidates
    return replace(parent.scored, candidates=family.fitted(parent.family.build(candidates)[0], candidates))


def _best_first(found: list[_Found]) -> Iterator[_Found]:
    """Each candidate on its own."""
    ranked = sorted((fs, which, index) for which, part in enumerate(found) for index, fs in enumerate(part.scored.fs))
    for _, which, index in ranked:
        yield replace(found[which], scored=found[which].scored[index : index + 1])


def _alike(reach: Floats, other: Floats) -> bool:
    return bool(overlap(*reach, *other) > SAME_PLACE)


def _same_slide(first: _Solved, second: _Solved) -> bool:
    """Surfaces of unlike reach hold one mass, where they run on along the ground."""
    a, b = first.slide, second.slide
    same_mass = a.direction == b.direction and overlap(a.start, a.end, b.start, b.end) > _SAME_MASS
    return bool(same_mass) or _alike(first.reach, second.reach)


def _distinct(solved: list[_Solved]) -> list[_Solved]:
    kept: list[_Solved] = []
    for entry in sorted(solved, key=lambda entry: entry.score):
        if not any(_same_slide(entry, other) for other in kept):
            kept.append(entry)
    return kept
