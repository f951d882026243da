"""`headscarp:earthquake`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...solver.errors import InputError
from ...solver.ground.model import GroundModel
from ...solver.region.earthquake import Earthquake
from ...solver.region.newmark import REGRESSIONS
from ...ui.translation import tr
from .base import Run
from .maps import MapAlgorithm, number_or_raster
from .parameters import number_parameter, word_parameter


class EarthquakeAlgorithm(MapAlgorithm):
    """Maps the pseudo-static FS, the yield acceleration and Newmark's displacement."""

    def name(self) -> str:
        return "earthquake"

    def displayName(self) -> str:
        return tr("Earthquake: FS and Newmark displacement")

    def shortHelpString(self) -> str:
        return tr(
            "Shakes the infinite slope. The pseudo-static FS takes the seismic coefficient kh given here, or else the "
            "ground model's, or else half the peak ground acceleration (PGA). The yield acceleration is the kh that "
            "gives an FS of 1.\n"
            "The displacement is the median of a regression for a rigid sliding block. “jibson_pga” needs the PGA "
            "alone, “jibson_magnitude” the magnitude too, “jibson_arias” the Arias intensity, and “saygili_rathje” "
            "the peak ground velocity (PGV). It is −1 where the slope fails with no shaking.\n"
            "Liquefaction, loss of strength and amplification on ridges are not modelled."
        )

    def outputs(self) -> Mapping[str, str]:
        return {
            "fs": tr("Pseudo-static FS"),
            "yield_acceleration": tr("Yield acceleration (g)"),
            "displacement": tr("Newmark displacement (cm)"),
        }

    def add_settings(self) -> None:
        self.add_number_or_raster("PGA", tr("PGA (g)"))
        self.addParameter(number_parameter("KH", tr("Seismic coefficient kh"), minimum=0))
        self.addParameter(word_parameter("REGRESSION", tr("Regression"), tuple(REGRESSIONS), "jibson_pga"))
        self.addParameter(number_parameter("MAGNITUDE", tr("Moment magnitude")))
        self.add_number_or_raster("ARIAS", tr("Arias intensity (m/s)"))
        self.add_number_or_raster("PGV", tr("PGV (cm/s)"))

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        return replace(model, kh=run.number("KH")) if run.given("KH") else model

    def analysis(self, run: Run) -> Earthquake:
        pga, arias, pgv = (number_or_raster(run, name) for name in ("PGA", "ARIAS", "PGV"))
        if pga is None:
            raise InputError(tr("Give the PGA, as a number or as a raster."))
        return Earthquake(pga, run.text("REGRESSION") or "jibson_pga", run.number("MAGNITUDE"), arias, pgv)
