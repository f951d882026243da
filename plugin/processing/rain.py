"""`headscarp:steadyrain` and `headscarp:storm`."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterRasterLayer, QgsProcessingParameterString

from ...solver.errors import InputError
from ...solver.ground.model import GroundModel
from ...solver.region.rain import SteadyRain, with_recharge
from ...solver.region.storm import StormMaps, with_storm
from ...solver.tables.choices import Choices
from ...solver.tables.rain.rain_table import read_rain
from ...ui.translation import tr
from .base import Run
from .maps import MapAlgorithm, number_or_raster, raster_value, unit_parameter
from .parameters import advanced, number_parameter
from .typed_tables import table_number, table_parameter, table_rows


class SteadyRainAlgorithm(MapAlgorithm):
    """Maps wetness, the FS and the critical recharge."""

    optional_by_default = ("critical_recharge", "wetness", "catchment")

    def name(self) -> str:
        return "steadyrain"

    def displayName(self) -> str:
        return tr("Steady rain and critical recharge")

    def shortHelpString(self) -> str:
        return tr(
            "Lets long, steady rain gather in the hollows, as SHALSTAB does. The wet fraction of the soil is "
            "q·a / (T·sinβ), up to 1, for a recharge q, a transmissivity T and a catchment a. This water takes the "
            "place of the ground model's. Leave q and T empty if the model has its own.\n"
            "The catchment comes from the whole DEM, with depressions filled and flow in multiple directions, so the "
            "DEM should reach up to the ridges. A raster of your own must be in metres: area per unit of contour "
            "length.\n"
            "The critical recharge is the least that brings a cell to an FS of 1. Cells that fail dry, or stand even "
            "when saturated, have none: they are classes 1 and 7 of the map of classes."
        )

    def outputs(self) -> Mapping[str, str]:
        return {
            "fs": tr("FS in steady rain"),
            "recharge_class": tr("Class of critical recharge"),
            "critical_recharge": tr("Critical recharge (mm/day)"),
            "wetness": tr("Wetness"),
            "catchment": tr("Specific catchment (m)"),
        }

    def add_settings(self) -> None:
        self.add_number_or_raster("RECHARGE", tr("Recharge (mm/day)"))
        self.add_number_or_raster("TRANSMISSIVITY", tr("Transmissivity (m²/day)"))
        add_catchment(self)

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        rates = number_or_raster(run, "RECHARGE"), number_or_raster(run, "TRANSMISSIVITY")
        return with_recharge(model, *rates, raster_value(run, "CATCHMENT"))

    def analysis(self, run: Run) -> SteadyRain:
        return SteadyRain()


class StormAlgorithm(MapAlgorithm):
    """Maps the least FS in a storm, its time and depth, and the time to failure."""

    optional_by_default = ("depth", "time")

    def name(self) -> str:
        return "storm"

    def displayName(self) -> str:
        return tr("Storm: least FS and time to failure")

    def shortHelpString(self) -> str:
        return tr(
            "Lets a storm soak in, on top of the ground model's water, by Iverson's solution for saturated soil as in "
            "TRIGRS. Type the periods of rain, or give a table of them, or leave both empty to use the model's own "
            "storm. Rain beyond the soil's conductivity runs off.\n"
            "The FS is the least over depth and over time, which can come after the rain has stopped. Times are hours "
            "from the start of the storm. The time to failure is 0 where the FS is below 1 before the rain, and "
            "NoData where it never is.\n"
            "The log says what was read from a table. Where the table leaves a column or a unit open, the run stops "
            "and asks. Answer in the advanced parameters.\n"
            "The conductivity and the diffusivity, where given here, hold for every soil."
        )

    def outputs(self) -> Mapping[str, str]:
        return {
            "fs": tr("Least FS in the storm"),
            "failure_time": tr("Time to failure (h)"),
            "time": tr("Time of the least FS (h)"),
            "depth": tr("Depth of the least FS (m)"),
        }

    def add_settings(self) -> None:
        self.addParameter(table_parameter("RAIN", tr("Periods of rain"), (tr("Duration (h)"), tr("Intensity (mm/h)"))))
        self.addParameter(QgsProcessingParameterFile("RAIN_TABLE", tr("Rain table (CSV or workbook)"), optional=True))
        for name, description in (
            ("RAIN_COLUMN", tr("The table's column of rain")),
            ("RAIN_UNIT", tr("That column's unit, such as mm, in or mm/h")),
            ("RAIN_SHEET", tr("The workbook's sheet")),
            ("RAIN_ENCODING", tr("The table's encoding")),
        ):
            self.addParameter(advanced(QgsProcessingParameterString(name, description, optional=True)))
        headers = (tr("Role"), tr("Column"), tr("Unit"))
        self.addParameter(advanced(table_parameter("RAIN_ROLES", tr("The table's other columns and units"), headers)))
        self.add_number_or_raster("CONDUCTIVITY", tr("Conductivity (m/s)"))
        self.add_number_or_raster("DIFFUSIVITY", tr("Diffusivity (m²/s)"))
        for name in ("CONDUCTIVITY", "DIFFUSIVITY"):
            self.parameterDefinition(name).setMetadata({"widget_wrapper": {"decimals": 10}})
        self.addParameter(advanced(number_parameter("HOUR", tr("Map this hour, and not the worst"), minimum=0)))

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        rain = [(table_number(hours, "RAIN"), table_number(rate, "RAIN")) for hours, rate in table_rows(run, "RAIN")]
        if path := run.text("RAIN_TABLE"):
            if rain:
                raise InputError(tr("Give either periods of rain or a rain table, and not both."))
            table = read_rain(path, _choices(run))
            run.account([table.account])
            run.warn(table.warnings)
            rain = list(table.periods)
        return with_storm(model, rain, number_or_raster(run, "CONDUCTIVITY"), number_or_raster(run, "DIFFUSIVITY"))

    def analysis(self, run: Run) -> StormMaps:
        return StormMaps(run.number("HOUR"))


def _choices(run: Run) -> Choices:
    """A blank leaves the choice to the reader, and "none" leaves a role without a column."""
    rows = [*table_rows(run, "RAIN_ROLES"), ["rain", run.text("RAIN_COLUMN"), run.text("RAIN_UNIT")]]
    return Choices(
        {role.casefold(): "" if column == "none" else column for role, column, _ in rows if column},
        {role.casefold(): unit for role, _, unit in rows if unit},
        run.text("RAIN_SHEET"),
        run.text("RAIN_ENCODING"),
    )


def add_catchment(algorithm: MapAlgorithm) -> None:
    """Declare CATCHMENT_RASTER, which takes the place of flow routing, and its unit."""
    description = tr("Your own catchment raster (m² per m of contour)")
    algorithm.addParameter(advanced(QgsProcessingParameterRasterLayer("CATCHMENT_RASTER", description, optional=True)))
    algorithm.addParameter(unit_parameter("CATCHMENT"))
