"""Sections down every hillside."""

from __future__ import annotations

from pathlib import Path

from ..output.wording import qualifiers
from .declaration import GEOPACKAGE, Declaration, Outcome, Output, Task
from .ground_inputs import GROUND, TERRAIN
from .inputs import Choice, Number
from .run import Run
from .section_inputs import METHOD, MIN_DEPTH

_OUTPUTS = (
    Output("OUTPUT", "Least FS of any slip surface", called="fs"),
    Output("DEPTH", "Depth of that surface (m)"),
    Output("SLIDES", "Critical slides", GEOPACKAGE),
    Output("LINES", "Section lines", GEOPACKAGE),
    Output("COMBINED", "Least FS, with the infinite slope", usual=False),
    Output("GOVERNS", "Which of the two governs", usual=False, follows="COMBINED"),
)


def _sweep(run: Run) -> Outcome:
    from ..sweep.run import sweep
    from ..sweep.settings import SweepFiles, SweepSettings

    keys = {output.name: output.key for output in _OUTPUTS if output.name in run.paths}
    files = SweepFiles(**{key: Path(run.paths[name]) for name, key in keys.items()})
    settings = SweepSettings(run["SPACING"], run["MIN_DEPTH"], run["METHOD"])
    with run.open_ground() as ground:
        done = sweep(ground, files, settings, run.progress, run.scheduler)
    figures = {name: getattr(done, name) for name in ("spacing", "sections", "failed", "least_fs")}
    titles = {path: title for title, path in files.titled()}
    return Outcome(
        run.tr("Swept {count:,} sections. The least FS is {fs}.").format(count=done.sections, fs=done.least_text),
        done.loading,
        {**figures, "basis": qualifiers(done.basis)},
        done.notes,
        done.warnings,
        styles={name: done.styles[key] for name, key in keys.items()},
        titles={name: titles[Path(run.paths[name])] for name in keys},
    )


DECLARATION = Declaration(
    "sweep",
    "Sweep every hillside with sections",
    help=(
        "Maps where deeper slides can happen. It traces fall lines from ridge to valley, cuts the ground model along "
        "each, and searches for circles and translational slides. Each cell gets the least factor of safety (FS) of "
        "the surfaces that pass under it, interpolated between the sections and capped at 10.",
        "A cell that no section serves is NoData, which does not mean safe. Banks that are narrower than the spacing "
        "may be missed. Half the spacing takes two to four times as long.",
        "The method “auto” is that of a drawn section. The 100 worst slides are also solved by plain Spencer. The "
        "lines can be edited and given to “Factor of safety along lines”.",
        "A sweep that is cancelled resumes when it is run again with the same inputs and the same output file.",
    ),
    example="--dem dem.tif --model ground.json --spacing 30 --out fs.tif --combined",
    inputs=(
        *TERRAIN,
        *GROUND,
        Number(
            "SPACING",
            "Spacing of the sections",
            "m",
            short="Spacing",
            tip="By default 4 to 15 cells",
            empty="Automatic",
            low=0,
            most=1e4,
            decimals=1,
        ),
        MIN_DEPTH,
        METHOD,
    ),
    outputs=_OUTPUTS,
    function=_sweep,
    figures={"SECTIONS": "Number of sections", "FAILED": "Number of sections with no FS"},
    cuts_sections=True,
    on_cluster=True,
    task=Task(
        "Sweep of sections",
        "Sweep the hillsides",
        "Where can deeper slides happen? This solves sections down every hillside. Cells that no section serves are "
        "NoData, not safe. A cancelled sweep resumes when it is run again.",
        switches=(
            Choice(
                "COMBINED",
                "Infinite slope",
                default=False,
                tip="One map of shallow and deep slides",
                words={False: "Leave out", True: "Combine, and show which governs"},
            ),
        ),
        outputs=("SLIDES", "LINES", "COMBINED", "GOVERNS", "OUTPUT", "DEPTH"),
        files={"OUTPUT": "sweep.tif"},
        offers_map=True,
    ),
)
