"""`headscarp:infiniteslope`: the factor of safety under every cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...solver.ground.model import GroundModel
from ...solver.region.infinite_slope import InfiniteSlope
from ...solver.section.model import CONDITIONS
from ...ui.translation import tr
from .base import Run
from .maps import MapAlgorithm, number_or_raster
from .parameters import advanced, number_parameter, word_parameter


class InfiniteSlopeAlgorithm(MapAlgorithm):
    """Maps the least infinite-slope FS, and its depth."""

    optional_by_default = ("depth",)

    def name(self) -> str:
        return "infiniteslope"

    def displayName(self) -> str:
        return tr("Infinite-slope factor of safety")

    def shortHelpString(self) -> str:
        return tr(
            "Maps where shallow slides can start. Under each cell it tries planes parallel to the ground, at the base "
            "and the top of every layer of soil, and keeps the least factor of safety (FS). The ground model needs an "
            "impenetrable layer or a greatest depth. Its water, storm, seismic coefficient, roots and surcharge all "
            "count, unless a value here takes their place.\n"
            "The FS is capped at 10, which flat ground and bare rock get. Cells beside a void or the DEM's edge have "
            "no slope, and are NoData.\n"
            "The map cannot see a deep slide or an undercut toe: use sections or the sweep for those."
        )

    def outputs(self) -> Mapping[str, str]:
        return {"fs": tr("Factor of safety"), "depth": tr("Depth of the least FS (m)")}

    def add_settings(self) -> None:
        self.addParameter(advanced(word_parameter("CONDITION", tr("Condition"), CONDITIONS)))
        self.add_number_or_raster("ROOT_COHESION", tr("Root cohesion (kPa)"))
        self.addParameter(advanced(number_parameter("ROOT_DEPTH", tr("Depth of the roots (m)"), minimum=0)))
        self.add_number_or_raster("SURCHARGE", tr("Surcharge (kPa)"))

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        given = {
            "condition": run.text("CONDITION") or None,
            "root_cohesion": number_or_raster(run, "ROOT_COHESION"),
            "root_depth": run.number("ROOT_DEPTH"),
            "surcharge": number_or_raster(run, "SURCHARGE"),
        }
        return replace(model, **{name: value for name, value in given.items() if value is not None})  # type: ignore[arg-type]

    def analysis(self, run: Run) -> InfiniteSlope:
        return InfiniteSlope()
