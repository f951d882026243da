"""The one door to the section solver: a section and a method in, a result out."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np

from ..json_file import choice
from ..progress import Progress, portion, silent
from . import methods
from .basis import basis_of
from .checks import check_section
from .given import solve_given
from .lanes import Lanes, has_soil
from .limits import check_slices
from .methods import Method
from .model import Section
from .remarks import strata_warnings
from .result import NO_DRIVE, OK, Result, Slide
from .search.efforts import EFFORTS
from .search.envelope import Record
from .search.plan import Searcher
from .slide import DEFAULT_SLICES
from .strata import Strata, resolve

METHODS = tuple(methods.METHODS)
METHOD_LABELS = {name: method.label for name, method in methods.METHODS.items()}

_NEAR_THE_WORST = 1.5
_NO_CONCERN = 2.0


@dataclass(frozen=True)
class _Request:
    method: str
    slices: int
    effort: str
    trials: bool

    @property
    def for_circles(self) -> Method:
        return self._method("bishop")

    @property
    def for_others(self) -> Method:
        return self._method("janbu_corrected")

    def _method(self, fast: str) -> Method:
        auto = "spencer" if self.effort == "full" else fast
        return methods.METHODS[auto if self.method == "auto" else self.method]


def analyse(
    section: Section,
    method: str = "auto",
    *,
    slices: int | None = None,
    effort: str = "full",
    trials: bool = False,
    progress: Progress = silent,
) -> Result:
    """Solve the section's own surface or, if it has none, search for the critical one.

    `method` is one of `METHODS`, or "auto": Spencer at full `effort`, and at the efforts "sweep" and "quick" Bishop on
    circles and corrected Janbu on the rest. Those two search no free polylines. `slices` is the least number in the
    final solution. `trials` asks for a sample of the trial surfaces. An impossible section raises `InputError`; one
    with no answer gives a `status`.
    """
    started = time.perf_counter()
    check_slices(slices)
    method, effort = choice(method, ("auto", *METHODS), "The method"), choice(effort, EFFORTS, "The effort")
    request = _Request(method, int(slices or DEFAULT_SLICES), effort, trials)
    warnings = check_section(section)
    # Trial surfaces with no answer are carried through the kernels as NaN, and dropped at the end.
    with np.errstate(all="ignore"):
        strata = resolve(section)
        warnings += strata_warnings(strata, [section.materials[name].impenetrable for name in strata.names])
        conditions = _conditions(section)
        share = 1 / len(conditions)
        results = [
            _analyse(replace(section, condition=name), strata, request, portion(progress, i * share, (i + 1) * share))
            for i, name in enumerate(conditions)
        ]
    result = _governing(results)
    warnings += _condition_warnings(section) + result.warnings + (result.slides[0].warnings if result.slides else ())
    result = replace(result, warnings=warnings, required_fs=section.required_fs, basis=basis_of(section))
    return replace(result, seconds=time.perf_counter() - started)


def _conditions(section: Section) -> tuple[str, ...]:
    if section.condition != "both":
        return (section.condition,)
    used = [section.materials[layer.material] for layer in section.layers]
    if any(soil.cohesion is not None and soil.undrained_strength is not None for soil in used):
        return ("drained", "undrained")
    return ("undrained",) if all(soil.cohesion is None for soil in used) else ("drained",)


def _condition_warnings(section: Section) -> tuple[str, ...]:
    used = [section.materials[layer.material] for layer in section.layers]
    if section.condition != "drained" and all(soil.undrained_strength is None for soil in used):
        return ("No material has an undrained strength, so this is the drained FS.",)
    return ()


def _governing(results: list[Result]) -> Result:
    """The lower of the conditions. If one has no answer, neither has the pair, since that one might govern."""
    worst, *others = sorted(results, key=lambda result: -1 if result.fs is None else result.fs)
    if not others or worst.fs is None:
        return worst
    other = others[0]
    note = f"The {worst.condition} condition governs. The {other.condition} FS is {other.fs:.3f}."
    lower = other.envelope.fs < np.nan_to_num(worst.envelope.fs, nan=np.inf)
    fs, depth = (np.where(lower, *pair) for pair in zip(_columns(other), _columns(worst)))
    return replace(worst, warnings=(note, *worst.warnings), envelope=replace(worst.envelope, fs=fs, depth=depth))


def _columns(result: Result) -> tuple[np.ndarray, np.ndarray]:
    return result.envelope.fs, result.envelope.depth


def _analyse(section: Section, strata: Strata, request: _Request, progress: Progress) -> Result:
    progress(0)
    if not has_soil(strata):
        status = "no data along the section" if strata.in_gap.all() else "no soil: the ground is bare rock"
        return Result(status, request.for_circles.name, condition=section.condition)
    lanes = Lanes(section, strata)
    result = _search(lanes, request, progress) if section.surface is None else _given(lanes, request)
    progress(1)
    return replace(result, condition=section.condition)


def _given(lanes: Lanes, request: _Request) -> Result:
    surface = lanes.section.surface
    method = request.for_circles if hasattr(surface, "radius") else request.for_others
    slide = solve_given(lanes, surface, method, request.slices)  # type: ignore[arg-type]
    if isinstance(slide, str):
        return Result(slide, method.name)
    return Result(OK, method.name, (slide,), surfaces_tried=1)


def _search(lanes: Lanes, request: _Request, progress: Progress) -> Result:
    method, kind, effort = request.for_circles, lanes.section.search.kind, EFFORTS[request.effort]
    others: Method | None = request.for_others
    warnings: tuple[str, ...] = ()
    if kind == "circular" or request.for_others.needs_circle:
        others = None
        if kind != "circular":
            warnings = (f"{method.label} searches circles only. A non-circular slide may be worse.",)
    elif kind == "noncircular":
        method = request.for_others
    elif kind == "translational":
        method, effort = request.for_others, replace(effort, circles=(), polylines=())
    searcher = Searcher(lanes, effort, request.slices, progress)
    slides = searcher.run(method, others)
    if method.shape is not None and effort.circles:
        slides, doubts = _cross_checked(lanes, request, slides)
        warnings += doubts
    record = Record(lanes, searcher.tried)
    if not slides:
        return Result(_why_none(lanes, searcher, method, bool(warnings)), method.name, warnings=warnings)
    trials = record.sample() if request.trials else ()
    return Result(
        OK,
        slides[0].method,
        _that_matter(slides, lanes.section.required_fs),
        warnings,
        envelope=record.envelope(slides),
        trials=trials,
        surfaces_tried=len(record.fs),
    )


def _that_matter(slides: list[Slide], required_fs: float | None) -> tuple[Slide, ...]:
    """The worst slide, and those others that are near it, or would be a concern by themselves."""
    highest = max(_NEAR_THE_WORST * slides[0].fs, _NO_CONCERN, required_fs or 0.0)
    return tuple(slide for slide in slides if slide.fs <= highest)


def _cross_checked(lanes: Lanes, request: _Request, slides: list[Slide]) -> tuple[list[Slide], tuple[str, ...]]:
    """Guard against a minimum that is too high because the method has no root on the surfaces that matter.

    That happens on near-vertical faces and where pore pressure leaves little friction. Bishop always has a root.
    """
    method = request.for_circles
    effort = replace(EFFORTS["sweep"], slides=1)
    found = Searcher(lanes, effort, request.slices, silent).run(methods.METHODS["bishop"], None)
    if not found or found[0].circle is None or (slides and found[0].fs > 0.99 * slides[0].fs):
        return slides, ()
    bishop = found[0]
    own = solve_given(lanes, found[0].circle, method, request.slices)
    if isinstance(own, Slide) and abs(own.end - own.start - bishop.end + bishop.start) < 0.01 * (own.end - own.start):
        return ([own, *slides] if not slides or own.fs < slides[0].fs else slides), ()
    doubt = f"{method.label} has no solution on Bishop's critical circle, whose FS is {bishop.fs:.3f}."
    # Where non-circular surfaces were searched too, they stand in for the lost circles unless the gap is wide.
    stood_in = bool(slides) and lanes.section.search.kind != "circular" and slides[0].fs < 1.15 * bishop.fs
    if request.method == "auto" and not stood_in:
        return [bishop, *slides], (f"{doubt} That lower FS is the one given.",)
    return slides, (f"{doubt} The true FS may be that low. A tension crack often restores the solution.",)


def _why_none(lanes: Lanes, searcher: Searcher, method: Method, bishop_found_one: bool) -> str:
    search = lanes.section.search
    if method.shape is not None and bishop_found_one:
        return f"{method.label} did not converge"
    if search.entry is not None or search.exit is not None:
        return "no slide fits the search limits"
    if search.kind == "translational" and len(searcher.spans.lane):
        return "no slide follows a boundary or a plane"
    soil = (lanes.strata.ground - lanes.strata.floor).max()
    if search.min_depth > soil or (
        search.min_depth and len(searcher.spans.lane) and search.min_depth > 0.1 * lanes.length
    ):
        return "no slide reaches the least depth"
    return NO_DRIVE
