"""The probability of failure of each line of a layer, as layers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..gis.vectors import Feature, VectorLayer
from ..ground.columns.column import Draw
from ..ground.columns.sampling import Ground
from ..ground.cutting.cut import Cut, cut_section
from ..ground.model.inputs import describe
from ..lines import check_lines, line_name
from ..options import SectionOptions
from ..output.loading import model_loading
from ..output.provenance import provenance
from ..output.wording import qualifiers
from ..progress import Progress, portion, silent
from ..section.model.description import Section
from .draws import varying_inputs
from .section_probability import SectionProbability, section_probability

_FIELDS = {
    "name": "str",
    "probability": "float",
    "mean_fs": "float",
    "sd_fs": "float",
    "basis": "str",
    "draws": "int",
    "main_input": "str",
    "method": "str",
    "status": "str",
    "warnings": "str",
}
_RANKING_FIELDS = {"name": "str", "rank": "int", "input": "str", "share": "float", "effect": "str"}


def line_probabilities(
    ground: Ground,
    lines: VectorLayer,
    options: SectionOptions | None = None,
    *,
    draws: int = 200,
    seed: int = 0,
    progress: Progress = silent,
) -> tuple[VectorLayer, VectorLayer]:
    """The lines, in the DEM's CRS, with their probability and how it was made; and a table that ranks the inputs."""
    from shapely.geometry import LineString

    check_lines(lines)
    varying_inputs(ground.model)
    options = options or SectionOptions()
    settings = {"draws": draws, "seed": seed, "search": options.search, "min_depth": options.min_depth}
    made = provenance(
        ground, "Probability of failure along lines", settings, model_loading(ground, options, drawn=True)
    )
    made = {key.replace("HEADSCARP_", "").lower(): value for key, value in made.items()}
    features, count = [], len(lines.features)
    ranking: list[Feature] = []
    for done, line in enumerate(lines.features):
        step = portion(progress, done / count, (done + 1) / count)
        cut, found = probability_along(ground, line.geometry, lines.crs, options, draws, seed, step)
        plan = LineString(cut.trace.vertices) if cut.trace and len(cut.trace.vertices) > 1 else None
        features.append(Feature(plan, {"name": line_name(line), **_attributes(found), **made}))
        ranking += _ranking(line_name(line), found)
    return (
        VectorLayer("probability", ground.dem.crs, "LineString", {**_FIELDS, **dict.fromkeys(made, "str")}, features),
        VectorLayer("ranking", "", "None", _RANKING_FIELDS, ranking),
    )


def probability_along(
    ground: Ground, line: Any, crs: str, options: SectionOptions, draws: int, seed: int, progress: Progress = silent
) -> tuple[Cut, SectionProbability]:
    """One line's section at the mean values, and its probability of failure."""
    cut = cut_section(ground, line, crs, min_depth=options.min_depth)
    if cut.section is None:
        return cut, SectionProbability(cut.status, warnings=cut.warnings)

    def make_section(draw: Draw | None) -> Section | None:
        section = cut_section(ground, line, crs, min_depth=options.min_depth, draw=draw, advise=False).section
        return None if section is None else options.apply(section)

    found = section_probability(
        ground.model, make_section, method=options.method, draws=draws, seed=seed, progress=progress
    )
    return cut, replace(found, warnings=cut.warnings + found.warnings)


def _attributes(found: SectionProbability) -> dict[str, Any]:
    return {
        "probability": found.probability,
        "mean_fs": found.mean,
        "sd_fs": found.sd,
        "basis": "; ".join(qualifiers(found.basis)),
        "draws": found.fs.size,
        "main_input": describe(found.ranking[0].name) if found.ranking else None,
        "method": found.method,
        "status": found.status,
        "warnings": " ".join(dict.fromkeys(found.warnings)),
    }


def _ranking(name: str, found: SectionProbability) -> Iterator[Feature]:
    for rank, influence in enumerate(found.ranking, 1):
        effect = "raises the FS" if influence.sign > 0 else "lowers the FS"
        yield Feature(None, dict(zip(_RANKING_FIELDS, (name, rank, describe(influence.name), influence.share, effect))))
