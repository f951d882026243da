"""The one door to the section solver: a section and a method in, a result out."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from ..json_file import choice
from ..progress import Progress, portion, silent
from .doubts.cracks import try_crack, with_worst_crack
from .doubts.dams import try_seepage
from .mechanics import methods
from .mechanics.default import AUTO, CORRECTED, SPENCER
from .mechanics.methods import Method
from .model.checks import check_section
from .model.description import Polyline, Section
from .model.piecewise import values_of
from .model.soil_ranges import check_slices
from .search.efforts import EFFORTS
from .search.envelope import Record
from .search.hours import through_storm
from .search.plan import Searcher
from .search.slabs import try_thin_slab
from .slicing.lanes import Lanes, has_soil
from .slicing.strata import Strata, resolve
from .slides.basis import MATTERS, Basis, Doubt, solved_basis, worst_doubt
from .slides.counted import held_by
from .slides.fine import DEFAULT_SLICES
from .slides.given import solve_given
from .slides.remarks import strata_warnings
from .slides.result import NO_DRIVE, OK, Result, Slide

METHODS = tuple(methods.METHODS)
_TURNED_TO = (methods.SARMA, *CORRECTED.values(), methods.WEDGES)
_BY_NAME = {method.name: method for method in (*methods.METHODS.values(), AUTO, *_TURNED_TO)}
METHOD_NAMES = tuple(_BY_NAME)
"""With the default, and those that it turns to, so that any result can be solved again by the method that it names."""
METHOD_LABELS = {name: method.label for name, method in _BY_NAME.items()}

_NEAR_THE_WORST = 1.5
_NO_CONCERN = 2.0


@dataclass(frozen=True)
class _Request:
    method: Method
    slices: int
    effort: str
    trials: bool

    @property
    def named(self) -> str:
        """The method of a result that has no slide."""
        return (SPENCER if self.method is AUTO else self.method).name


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

    `method` is one of `METHOD_NAMES`. The efforts "sweep" and "quick" try fewer surfaces than "full". `slices` is the
    least number in the final solution. `trials` asks for a sample of the trial surfaces. An impossible section raises
    `InputError`; one with no answer gives a `status`.
    """
    started = time.perf_counter()
    check_slices(slices)
    method, effort = choice(method, METHOD_NAMES, "The method"), choice(effort, EFFORTS, "The effort")
    request = _Request(_BY_NAME[method], int(slices or DEFAULT_SLICES), effort, trials)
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
    warnings += (
        *_condition_warnings(section, strata),
        *result.warnings,
        *(result.slides[0].warnings if result.slides else ()),
    )
    basis = solved_basis(section, result.fs, result.hour, (own.basis.doubt for own in results))
    result = replace(result, warnings=warnings, required_fs=section.required_fs, basis=basis)
    uncounted = tuple(feature for feature in held_by(section) if result.slides and feature not in result.counted)
    return replace(result, uncounted=uncounted, seconds=time.perf_counter() - started)


def _conditions(section: Section) -> tuple[str, ...]:
    """Soils that have only one kind of strength keep it, whichever condition is asked for."""
    used = [section.materials[layer.material] for layer in section.layers]
    if all(soil.undrained_strength is None for soil in used):
        return ("drained",)
    if all(soil.cohesion is None and soil.friction_angle is None for soil in used):
        return ("undrained",)
    if section.condition != "both":
        return (section.condition,)
    if any(soil.cohesion is not None and soil.undrained_strength is not None for soil in used):
        return ("drained", "undrained")
    return ("drained",)


def _condition_warnings(section: Section, strata: Strata) -> Iterator[str]:
    used = [section.materials[layer.material] for layer in section.layers]
    if section.condition != "drained" and all(soil.undrained_strength is None for soil in used):
        yield "No material has an undrained strength, so this is the drained FS."
    if np.any(strata.water.fall) and any(soil.friction_angle is not None for soil in used):
        yield (
            "The drawdown FS is an estimate from effective stresses. It can be unsafe in soil that drains slowly, "
            "which needs a staged analysis with undrained strengths."
        )


def _governing(results: list[Result]) -> Result:
    """The lower of the conditions. If one has no answer, neither has the pair, since that one might govern."""
    worst, *others = sorted(results, key=lambda result: -1 if result.fs is None else result.fs)
    if not others or worst.fs is None:
        return worst
    other = others[0]
    note = f"The {worst.condition} condition governs. The {other.condition} FS is {other.fs:.3f}."
    return replace(worst, warnings=(note, *worst.warnings), envelope=worst.envelope.least_with(other.envelope))


def _analyse(section: Section, strata: Strata, request: _Request, progress: Progress) -> Result:
    progress(0)
    if not has_soil(strata):
        status = "no data along the section" if strata.in_gap.all() else "no soil: the ground is bare rock"
        return Result(status, request.named, condition=section.condition)
    lanes = Lanes(section, strata)
    result = _solved(lanes, request, progress)
    if result.critical is not None and section.surface is None:
        result = with_worst_crack(
            lanes, result, lambda own, effort: _solved(own, replace(request, effort=effort)), request.effort
        )
    if result.critical is not None:
        result = _doubted(result, *_what_if(lanes, request, result.critical))
    progress(1)
    return replace(result, condition=section.condition)


def _what_if(lanes: Lanes, request: _Request, slide: Slide) -> Iterator[Doubt | None]:
    """Try what the section leaves out, and real ground would have."""
    section, strata = lanes.section, lanes.strata
    lighter, searched = replace(request, effort="sweep"), section.surface is None
    if request.effort != "quick":
        again = searched and request.effort == "full"
        yield try_crack(section, slide, lambda own: _solved(Lanes(own, strata), lighter).fs, again)
        yield try_seepage(section, strata, slide.fs, lambda own: _solved(Lanes(own, resolve(own)), lighter).fs)
    if searched and request.method is not AUTO and request.method.shape is not None and np.any(values_of(section.kh)):
        yield _try_wedges(request, slide, _solved(lanes, replace(lighter, method=AUTO)))
    if searched and (section.storm is not None or request.effort != "quick"):
        yield try_thin_slab(lanes, slide.fs)


def _doubted(result: Result, *doubts: Doubt | None) -> Result:
    warnings = result.warnings + tuple(doubt.warning for doubt in doubts if doubt)
    return replace(result, warnings=warnings, basis=Basis(doubt=worst_doubt([result.basis.doubt, *doubts])))


def _solved(lanes: Lanes, request: _Request, progress: Progress = silent) -> Result:
    section = lanes.section

    def solve(lanes: Lanes, effort: str, step: Progress) -> Result:
        if section.surface is not None:
            return _given(lanes, request)
        return _search(lanes, replace(request, effort=effort), step)

    if section.storm is None:
        return solve(lanes, request.effort, progress)
    steps = (portion(progress, 1 - 0.8**done, 1 - 0.8 ** (done + 1)) for done in count())
    result = through_storm(
        lanes, section.storm, lambda at, effort: solve(at, effort, next(steps)), request.effort, _BY_NAME
    )
    return replace(result, slides=_that_matter(list(result.slides), section.required_fs)) if result.slides else result


def _given(lanes: Lanes, request: _Request) -> Result:
    slide = solve_given(lanes, lanes.section.surface, request.method, request.slices)  # type: ignore[arg-type]
    if isinstance(slide, str):
        return Result(slide, request.named)
    return Result(OK, slide.method, (slide,), surfaces_tried=1)


def _search(lanes: Lanes, request: _Request, progress: Progress) -> Result:
    method, kind, effort = request.method, lanes.section.search.kind, EFFORTS[request.effort]
    warnings: tuple[str, ...] = ()
    if method.needs_circle and kind != "circular":
        warnings = (f"{method.label} searches circles only. A non-circular slide may be worse.",)
    elif kind == "translational":
        effort = replace(effort, circles=(), polylines=())
    searcher = Searcher(lanes, effort, request.slices, progress)
    slides = searcher.run(method, circles_only=method.needs_circle or kind == "circular")
    warnings += _uncredited(lanes, request, slides)
    rootless = _try_bishops_circle(lanes, request, searcher.by_bishop, slides)
    record = Record(lanes, searcher.tried)
    if not slides:
        why = _why_none(lanes, searcher, method, searcher.by_bishop is not None)
        return _doubted(Result(why, request.named, warnings=warnings), rootless)
    trials = record.sample() if request.trials else ()
    result = Result(
        OK,
        slides[0].method,
        _that_matter(slides, lanes.section.required_fs),
        warnings,
        envelope=record.envelope(slides),
        trials=trials,
        surfaces_tried=len(record.fs),
    )
    return _doubted(result, rootless)


def _that_matter(slides: list[Slide], required_fs: float | None) -> tuple[Slide, ...]:
    """The worst slide, and those others that are near it, or would be a concern by themselves."""
    highest = max(_NEAR_THE_WORST * slides[0].fs, _NO_CONCERN, required_fs or 0.0)
    return tuple(slide for slide in slides if slide.fs <= highest)


def _try_bishops_circle(lanes: Lanes, request: _Request, bishop: Slide | None, slides: list[Slide]) -> Doubt | None:
    """A named method's minimum may be too high, because it has no root on the surfaces that matter.

    That happens on near-vertical faces and where pore pressure leaves little friction.
    """
    if bishop is None or bishop.circle is None or (slides and bishop.fs > 0.99 * slides[0].fs):
        return None
    own = solve_given(lanes, bishop.circle, request.method, request.slices)
    if isinstance(own, Slide) and abs(own.end - own.start - bishop.end + bishop.start) < 0.01 * (own.end - own.start):
        return None
    doubt = f"{request.method.label} has no solution on Bishop's critical circle, whose FS is {bishop.fs:.3f}."
    return Doubt(
        "unsolved", bishop.fs, f"{doubt} The true FS may be that low. The automatic method has a solution there."
    )


def _try_wedges(request: _Request, slide: Slide, automatic: Result) -> Doubt | None:
    """In an earthquake, a named method may have no root on the block that slides."""
    if automatic.method != methods.WEDGES.name or automatic.fs is None or automatic.fs > (1 - MATTERS) * slide.fs:
        return None
    doubt = f"{request.method.label} misses a sliding block, whose FS is {automatic.fs:.3f} by the automatic method."
    return Doubt("unsolved", automatic.fs, doubt)


def _uncredited(lanes: Lanes, request: _Request, slides: list[Slide]) -> tuple[str, ...]:
    """A named method's search seeks out the bent surfaces on which that method is lowest."""
    if request.method is AUTO or request.method.shape is None or not slides or slides[0].circle:
        return ()
    own = solve_given(lanes, Polyline(slides[0].surface), AUTO, request.slices)
    if isinstance(own, str) or (own.correction or 1) < 1.05:
        return ()
    return (
        f"{request.method.label} gives little credit for shear inside this bent mass, so the FS is probably too low. "
        f"The automatic method gives {own.fs:.3f} on the same surface.",
    )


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
