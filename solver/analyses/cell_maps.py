"""What the analyses that map every cell share: the mask, the extent, and one output for each map."""

from __future__ import annotations

from collections.abc import Collection

from ..account import percentage
from ..ground.model.description import GroundModel
from ..output.styles import raster_style
from ..region.mapping.area import Area
from ..region.mapping.maps import CellAnalysis, write_maps
from .declaration import MAIN, MAP, Outcome, Output
from .inputs import Extent, Vector
from .run import Run

AREA = (
    Vector("MASK", "Mask", advanced=True, tip="Polygons, outside which the map is NoData", shapes=("polygon",)),
    Extent("EXTENT", "Extent", advanced=True, tip="Cropping changes no cell's value"),
)
AREA_FIELDS = ("EXTENT", "MASK")


def map_outputs(analysis: type[CellAnalysis], *keys: str, on_request: Collection[str] = ()) -> list[Output]:
    """An output for each of these maps, or else for all. The first is the main one."""
    return [
        Output(
            key.upper() if place else MAIN,
            analysis.maps[key].title,
            called=key,
            style=raster_style(analysis.maps[key].classes),
            usual=key not in on_request,
        )
        for place, key in enumerate(keys or analysis.maps)
    ]


def map_cells(run: Run, analysis: CellAnalysis, model: GroundModel | None = None) -> Outcome:
    """Write the maps of a run that has the inputs `AREA`, by default on the user's ground model."""
    outputs = [output for output in run.declaration.outputs if output.kind == MAP and output.name in run.paths]
    paths, area = {output.key: run.paths[output.name] for output in outputs}, Area(run["EXTENT"], run["MASK"])
    with run.open_ground(model) as ground:
        done = write_maps(ground, analysis, paths, area=area, progress=run.progress, scheduler=run.scheduler)
    text = run.tr("{count:,} cells were mapped.").format(count=done.cells)
    if done.failing is not None:
        failing = run.tr("{title}: below 1 in {share} of them.")
        text += " " + failing.format(title=run.tr(analysis.maps["fs"].title), share=percentage(done.failing))
    figures = {name: getattr(done, name) for name in ("cells", "failing", "counted", "uncounted")}
    return Outcome(text, done.loading, figures, [done.counted_text], done.warnings, done.accounts)
