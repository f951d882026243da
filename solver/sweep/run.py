"""A whole sweep: pick the lines, solve them, and write the maps and layers."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..account import percentage
from ..atomic import discard, together
from ..errors import InputError
from ..ground.columns.sampling import Ground
from ..ground.model.file import model_to_json
from ..ground.model.inputs import with_sources
from ..jobs.runner import Runner
from ..options import SectionOptions
from ..output.loading import model_loading
from ..output.wording import fs_text, qualifiers
from ..progress import Progress, portion, silent
from ..section.slides.basis import Basis
from ..section.slides.result import OK
from ..version import VERSION
from .journal import Journal
from .layers import line_name
from .legends import sweep_styles
from .outputs import check_paths, write_outputs
from .painting import RADIUS
from .picking import pick_lines
from .settings import SweepFiles, SweepSettings, checked_spacing
from .solving import FAILED, SOLVING_THREADS, SweepJob
from .swath import FallLine, swath_bounds

# Few enough that a cancel is felt within a second or two, and enough to be worth sending to a worker.
LINES_IN_A_BATCH = 6
_DEFAULTS = SweepSettings()
_SHARES = {
    "unserved": "Of the cells steeper than 10°, {share} have no section. They are NoData, which does not mean safe.",
    "missing": "An input has no data under {share} of the cells steeper than 10°.",
    "far": "Of the cells steeper than 10°, {share} lie far from any site data, so the ground there is extrapolated.",
}


@dataclass(frozen=True)
class SweepRun:
    """How many `sections` were cut and how many of them `failed` to give an FS, with `notes` on how the run went."""

    files: SweepFiles
    spacing: float
    sections: int
    failed: int
    least_fs: float | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    loading: str
    """The water and the loads that were used."""
    basis: Basis
    """That of the least FS."""
    styles: Mapping[str, str] = field(repr=False)
    """Of each output, by its name."""

    @property
    def least_text(self) -> str:
        """The least FS, with all that qualifies it."""
        return "; ".join([fs_text(self.least_fs), *qualifiers(self.basis)])


@together()
def sweep(
    ground: Ground,
    files: SweepFiles,
    settings: SweepSettings = _DEFAULTS,
    progress: Progress = silent,
    scheduler: str | None = None,
) -> SweepRun:
    """Cut and solve sections down every hillside of the DEM, on threads or on the workers of a Dask `scheduler`.

    A run that is interrupted leaves existing outputs as they were, and a journal beside `files.fs`. The next run with
    the same inputs and that same output resumes from it.
    """
    settings, paths = settings.checked(ground.dem), files.named()
    spacing = checked_spacing(ground.dem, settings.spacing)
    check_paths(ground, paths)
    job, loading = SweepJob(ground, settings), model_loading(ground, SectionOptions())
    resume = Path(f"{files.fs}.resume")
    journal = Journal(resume, _fingerprint(ground, settings))
    keep = resumed = sum(journal.statuses().values())
    try:
        with Runner(job, scheduler=scheduler, threads=SOLVING_THREADS, progress=progress) as runner:
            if not journal.picked:
                _pick(ground, spacing, journal, portion(progress, 0, 0.01))
            for batch, (answers, noticed) in runner.results(_Batches(journal), portion(progress, 0.01, 0.97)):
                journal.add_answers([number for number, _ in batch], answers, noticed)
                keep = True
        statuses = journal.statuses()
        if statuses and all(status.startswith(FAILED) for status in statuses):
            keep = False
            raise InputError(f"Every section {next(iter(statuses))}")
        counts = write_outputs(job, journal, spacing, paths, loading, portion(progress, 0.97, 1))
        sections = sum(statuses.values())
        warnings = (*ground.warnings, *journal.notices(), *_warnings(ground, statuses, counts))
        warnings += tuple(_worst_warnings(job, journal))
        notes = _notes(spacing, resumed, journal.outdated)
        keep = True
        discard(resume)  # Not sooner: if the outputs cannot take their places, the next run resumes.
        failed = sections - statuses.get(OK, 0)
        warnings = tuple(dict.fromkeys(warnings))
        (least, basis), styles = journal.least(), sweep_styles(journal.bases())
        return SweepRun(files, spacing, sections, failed, least, warnings, notes, loading, basis, styles)
    finally:
        journal.close(bool(keep))


class _Batches(Sequence[Any]):
    """The unsolved lines in batches, each read from the journal only when it is wanted."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._numbers = journal.unsolved()
        self._starts = range(0, len(self._numbers), LINES_IN_A_BATCH)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: Any) -> list[tuple[int, FallLine]]:
        start = self._starts[index]
        return [(number, self._journal.line(number)) for number in self._numbers[start : start + LINES_IN_A_BATCH]]


def _fingerprint(ground: Ground, settings: SweepSettings) -> str:
    """Text that differs whenever an answer could."""
    dem = ground.dem
    model = model_to_json(
        with_sources(ground.model, lambda source: f"{dem.gis.label(source)} {dem.gis.revision(source)}")
    )
    facts = [VERSION, dem.gis.revision(dem.source), asdict(dem.grid), dem.z_factor, model, asdict(settings)]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _pick(ground: Ground, spacing: float, journal: Journal, progress: Progress) -> None:
    for lines in pick_lines(ground.dem, spacing, journal.lines_near, progress):
        journal.add_lines((line, swath_bounds(ground.dem, line, RADIUS * spacing)) for line in lines)
    journal.finish_picking()


def _warnings(ground: Ground, statuses: Mapping[str, int], counts: Counter[str]) -> list[str]:
    warnings: list[str] = []
    if not statuses:
        warnings.append("The DEM has no slope that is steep and wide enough for a section, so the maps are empty.")
    if lost := {status: count for status, count in statuses.items() if status != OK}:
        reasons = "; ".join(f"{count:,} {status.rstrip('.')}" for status, count in list(lost.items())[:5])
        warnings.append(f"{sum(lost.values()):,} of {sum(statuses.values()):,} sections gave no FS: {reasons}.")
    shares = {name: counts[name] / counts["steep"] for name in _SHARES if counts[name] > counts["steep"] / 1000}
    return warnings + [_SHARES[name].format(share=percentage(share)) for name, share in shares.items()]


def _worst_warnings(job: SweepJob, journal: Journal) -> Iterator[str]:
    """Those of the slide that has the least FS, which must not be given without them."""
    for number, line, _, _, slide in journal.ranked_slides(1):
        yield from (f"The worst slide, on {line_name(number)}: {text}" for text in job.review((line, slide)).warnings)


def _notes(spacing: float, resumed: int, outdated: bool) -> tuple[str, ...]:
    notes = [f"The sections lie about {spacing:g} m apart."]
    if resumed:
        notes.append(f"The sweep resumed with {resumed:,} sections already solved.")
    if outdated:
        notes.append("An unfinished sweep to this output had other inputs, so this one started afresh.")
    return tuple(notes)
