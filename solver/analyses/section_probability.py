"""Each line's probability of failure, and the inputs that matter most to it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..account import percentage
from ..gis.vectors import stored
from ..output.loading import model_loading
from ..output.styles import line_style
from ..output.wording import fs_text
from ..region.hazards.probability import PROBABILITY
from .declaration import FEATURES, Declaration, Outcome, Output, Task
from .draw_inputs import ABOUT_SPREADS, SPREADS, draws, with_drawn, with_spreads
from .ground_inputs import GROUND, TERRAIN
from .run import Run
from .section_inputs import LINES, METHOD, MIN_DEPTH, SEARCH

_KEYS = ("name", "probability", "mean_fs", "sd_fs", "basis", "draws", "main_input", "method", "status", "warnings")


def _solve(run: Run) -> Outcome:
    from ..lines import read_lines
    from ..options import SectionOptions
    from ..uncertainty.line_probability import line_probabilities

    options = SectionOptions(method=run["METHOD"], search=run["SEARCH"], min_depth=run["MIN_DEPTH"])
    with run.open_ground(model := with_spreads(run)) as ground:
        drawn = read_lines(run.gis, run["LINES"])
        layer, ranking = line_probabilities(
            ground, drawn, options, draws=run["DRAWS"], seed=run["SEED"], progress=run.progress
        )
        loading = model_loading(ground, options, drawn=True)
    lines = [{key: stored(line.attributes[key], layer.fields[key]) for key in _KEYS} for line in layer.features]
    solved = [line for line in lines if line["probability"] is not None]
    text = run.tr("Lines with a probability: {solved:,} of {count:,}.").format(solved=len(solved), count=len(lines))
    if solved:
        worst = max(solved, key=lambda line: line["probability"])
        text += " " + run.tr("The greatest is that of {}.").format(_sentence(run, worst))
    about = run.tr("Line {name}: {text}")
    warnings = [about.format(name=line["name"], text=line["status"]) for line in lines if line not in solved]
    warnings += [about.format(name=line["name"], text=line["warnings"]) for line in lines if line["warnings"]]
    outcome = Outcome(
        text,
        loading,
        {"lines": lines, "ranking": [dict(row.attributes) for row in ranking.features]},
        warnings=warnings,
        details=[_sentence(run, line) for line in solved],
        features={"OUTPUT": layer, "RANKING": ranking},
    )
    return with_drawn(run, model, outcome)


def _sentence(run: Run, line: Mapping[str, Any]) -> str:
    found = run.tr("Line {name}: probability {share}, mean FS {fs}")
    found = found.format(name=line["name"], share=percentage(line["probability"]), fs=fs_text(line["mean_fs"]))
    return "; ".join(filter(None, (found, line["basis"])))


DECLARATION = Declaration(
    "section_probability",
    "Probability of failure along lines",
    help=(
        "Draws the uncertain inputs many times, and cuts and searches each line's section anew for every draw. The "
        "search is the sweep's: circles and translational slides, and no free polylines.",
        "Each line gets the share of the draws with an FS below 1, and the mean and the standard deviation of the FS. "
        "The ranking gives each input's share of the variation: it says what is most worth measuring.",
        ABOUT_SPREADS,
    ),
    example="--dem dem.tif --lines lines.gpkg --model ground.json --spreads cohesion,2 --out probability.gpkg",
    inputs=(*TERRAIN, *GROUND, LINES, SPREADS, METHOD, SEARCH, MIN_DEPTH, *draws(200)),
    outputs=(
        Output(
            "OUTPUT", "Probability of failure", FEATURES, "probability", line_style("probability", PROBABILITY.classes)
        ),
        Output("RANKING", "Ranking of inputs", FEATURES, shape="table"),
    ),
    function=_solve,
    by_line=True,
    cuts_sections=True,
    task=Task(
        "Probability along lines",
        "Find the probabilities",
        "How likely is each line of a layer to fail, and which input is most worth measuring? On the Ground page, the "
        "button beside any value gives it a spread or a range.",
        fields=("LINES", "METHOD", "SEARCH", "MIN_DEPTH", "DRAWS", "SEED"),
        stem="line_draws",
    ),
)
