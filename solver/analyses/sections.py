"""The factor of safety along each line on a DEM."""

from __future__ import annotations

from dataclasses import replace

from ..progress import portion
from .declaration import FEATURES, FOLDER, Declaration, Outcome, Output, Task
from .ground_inputs import GROUND, TERRAIN
from .inputs import Choice
from .run import Run
from .section_inputs import LINES, METHOD, SECTION_OPTIONS, section_options


def _solve(run: Run) -> Outcome:
    from ..lines import analyse_lines, read_lines
    from ..output.folder import check_exports, write_exports
    from ..output.layers import STYLES, own_field_names, result_layers
    from .line_results import line_outcome

    options, folder = section_options(run.values, run["METHOD"]), run.paths.get("FOLDER")
    with run.open_ground() as ground:
        lines = read_lines(run.gis, run["LINES"])
        if folder:
            check_exports(folder, run["EXPORT"], lines)
        share = 0.5 if folder else 1.0
        results = analyse_lines(ground, lines, options, portion(run.progress, 0, share))
        if folder:
            write_exports(folder, run["EXPORT"], results, ground, run.model_name, portion(run.progress, share, 1))
        layers = dict(zip(("OUTPUT", "SLIDES", "SURFACES"), result_layers(lines, results, ground, run.model_name)))
        return replace(
            line_outcome(results, ground, options, run.tr),
            features=layers,
            inherited={new: ("LINES", old) for old, new in own_field_names(lines.fields).items()},
            styles={name: STYLES[layer.name] for name, layer in layers.items()},
        )


def _exports() -> dict[str, str]:
    from ..output.folder import EXPORTS

    return dict.fromkeys(EXPORTS, "")


DECLARATION = Declaration(
    "sections",
    "Factor of safety along lines",
    help=(
        "Cuts the ground model along each line, searches for the critical slide in both directions, and gives its "
        "factor of safety (FS) by the method of slices. Draw the lines down the fall line, from behind the crest to "
        "beyond the toe.",
        "The method “auto” is Spencer's, with a credit for a mass that must bend, and Sarma's where Spencer has no "
        "solution. The Ordinary and Bishop methods search circles only. Lengths are in metres, whatever the DEM's "
        "units, and distances run from a line's first vertex.",
        "A line with no answer has no FS, and its “status” says why. Read the field “warnings” before you rely on a "
        "figure.",
    ),
    example="--dem dem.tif --lines lines.gpkg --model ground.json --out results.gpkg --export pdf",
    inputs=(
        *TERRAIN,
        LINES,
        *GROUND,
        METHOD,
        *SECTION_OPTIONS,
        Choice("EXPORT", "Kinds of file for each line", default=("pdf",), advanced=True, words=_exports, several=True),
    ),
    outputs=(
        Output("OUTPUT", "Sections", FEATURES, "sections"),
        Output("SLIDES", "Slides", FEATURES),
        Output("SURFACES", "Slip surfaces (3D)", FEATURES),
        Output("FOLDER", "Files for each line", FOLDER, "files", usual=False, follows="EXPORT"),
    ),
    function=_solve,
    by_line=True,
    cuts_sections=True,
    task=Task(
        "FS along lines",
        "Solve the lines",
        "How safe is the slope under each line of a layer? This finds every line's critical slide in one run. To see "
        "or edit a section, use the Sections page.",
        fields=("LINES", "METHOD", "SEARCH", "MIN_DEPTH", "REQUIRED_FS"),
        stem="along_lines",
    ),
)
