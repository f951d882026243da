"""From a cut to the section that is solved: the options, the edits, a scenario and the remedies, in that order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace

from ..errors import InputError
from ..ground.cutting.cut import Cut
from ..options import SectionOptions
from ..section.model.description import Section
from ..section.model.reshaping import higher_of
from .edits import Edit, IdleEditError, MovedTop
from .model import Options
from .remedies import Drainage, Remedy
from .scenarios import Scenario, under_condition


@dataclass(frozen=True, eq=False)
class SetUp:
    """A section that is ready to solve, with the edits that took effect and why any other did not."""

    section: Section
    edits: tuple[Edit, ...]
    skipped: tuple[str, ...]


def set_up(cut: Cut, edits: Sequence[Edit], options: Options, scenario: Scenario | None = None) -> SetUp:
    """Apply all that the user has set up. Remedies follow the scenario, so that they are tested by it."""
    skipped: list[str] = []
    section, tops = _with_moved_tops(cut, edits, skipped)
    section = SectionOptions(**asdict(options)).apply(section)
    of_the_site = (edit for edit in edits if not edit.stage and not isinstance(edit, MovedTop))
    section, site = _edited(section, of_the_site, skipped)
    if scenario is not None:
        section = scenario.apply(section)
    section, made = _edited(section, sorted((edit for edit in edits if edit.stage), key=lambda e: e.stage), skipped)
    remedies = tuple(edit for edit in made if isinstance(edit, Remedy))
    if scenario is not None and scenario.water == "saturated" and remedies:
        section = _with_wet_fill(section, scenario, remedies)
    return SetUp(under_condition(section, section.condition), (*tops, *site, *made), tuple(skipped))


@contextmanager
def _unless_idle(skipped: list[str]) -> Iterator[None]:
    try:
        yield
    except IdleEditError as error:
        skipped.append(str(error))


def _with_moved_tops(cut: Cut, edits: Iterable[Edit], skipped: list[str]) -> tuple[Section, list[Edit]]:
    if cut.section is None or cut.layout is None:
        raise InputError(f"There is no section: {cut.status}.")
    moves, made = {}, list[Edit]()
    for edit in edits:
        if isinstance(edit, MovedTop):
            with _unless_idle(skipped):
                moves[edit.layer_in(cut.section)] = edit.offsets
                made.append(edit)
    return cut.layout.restacked(cut.section, moves) if moves else cut.section, made


def _edited(section: Section, edits: Iterable[Edit], skipped: list[str]) -> tuple[Section, list[Edit]]:
    made = []
    for edit in edits:
        with _unless_idle(skipped):
            section = edit.apply(section)
            made.append(edit)
    return section, made


def _with_wet_fill(section: Section, scenario: Scenario, remedies: Iterable[Remedy]) -> Section:
    """New fill is as wet as the ground round it, and is drained as far."""
    wet = _edited(scenario.apply(section), (edit for edit in remedies if isinstance(edit, Drainage)), [])[0]
    if wet.piezometric_line is None or section.piezometric_line is None:
        return section
    return replace(section, piezometric_line=higher_of(section.piezometric_line, wet.piezometric_line))
