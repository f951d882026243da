"""`headscarp:validate` and `headscarp:calibrate`."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ...solver.errors import InputError
from ...solver.ground.file import write_ground_model
from ...solver.ground.first_look import first_look
from ...solver.ground.inputs import describe, with_sources
from ...solver.ground.model import GroundModel
from ...solver.output.destinations import check_outputs
from ...solver.output.provenance import ground_sources
from ...solver.output.styles import raster_style
from ...solver.progress import portion
from ...solver.region.calibration import calibrate
from ...solver.region.infinite_slope import InfiniteSlope
from ...solver.region.inventory import Inventory
from ...solver.region.maps import write_maps
from ...solver.region.rain import with_recharge
from ...solver.region.report import summary, write_report
from ...solver.region.validation import SENSES, model_hazard, raster_hazard, validate
from ...ui.translation import tr
from .base import GroundAlgorithm, Run
from .maps import RegionalGroup
from .parameters import advanced, number_parameter, word_parameter
from .typed_tables import table_number, table_parameter, table_rows


class _InventorySource(QgsProcessingParameterFeatureSource):
    """Features, or from a script a raster. The dialog lists one kind only, so it has INVENTORY_RASTER too."""

    def clone(self) -> _InventorySource:
        return _InventorySource(self)

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        raster = QgsProcessingParameterRasterLayer(self.name())
        return bool(super().checkValueIsAcceptable(value, context) or raster.checkValueIsAcceptable(value, context))


class _InventoryAlgorithm(RegionalGroup, GroundAlgorithm):
    """An algorithm that sets a map against mapped landslides, and writes a report."""

    def add_inventory(self) -> None:
        points, polygons = QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVectorPolygon
        kinds = [points, polygons, QgsProcessing.SourceType.TypeVector]
        mapped = tr("Mapped landslides: points, polygons or a table with coordinates")
        self.addParameter(_InventorySource("INVENTORY", mapped, kinds, None, True))
        raster = QgsProcessingParameterRasterLayer("INVENTORY_RASTER", tr("Mapped landslides, as a raster"), None, True)
        self.addParameter(advanced(raster))
        which = tr("Which of them are landslides: FIELD=VALUE, a raster's value, or all")
        self.addParameter(advanced(QgsProcessingParameterString("INVENTORY_SLIDES", which, optional=True)))
        self.addParameter(QgsProcessingParameterFeatureSource("STUDY_AREA", tr("Study area"), [polygons], None, True))

    def add_report(self, name: str) -> None:
        self.addParameter(QgsProcessingParameterFileDestination(name, tr("Report"), "HTML files (*.html)"))
        self.addOutput(QgsProcessingOutputNumber("ROC_AREA", tr("ROC area")))
        self.addOutput(QgsProcessingOutputNumber("SLOPE_ROC_AREA", tr("ROC area of slope alone")))

    def read_layers(self, run: Run) -> None:
        if run.given("INVENTORY") == run.given("INVENTORY_RASTER"):
            raise InputError(tr("Give the mapped landslides as one of INVENTORY and INVENTORY_RASTER."))
        shapes = self.parameterAsSource(run.parameters, "INVENTORY", run.context) is not None
        self._inventory = (run.features if shapes else run.raster)("INVENTORY") or run.raster("INVENTORY_RASTER") or ""
        self._study_area, self._slides = run.features("STUDY_AREA"), run.text("INVENTORY_SLIDES")

    def inventory(self) -> Inventory:
        return Inventory(self.ground.dem, self._inventory, self._study_area, self._slides)

    def file_output(self, run: Run, name: str) -> str:
        path = self.parameterAsFileOutput(run.parameters, name, run.context)
        inputs = [*ground_sources(self.ground), self._inventory, self._study_area, run.text("MODEL")]
        check_outputs([path], inputs, run.gis)
        return path


class ValidateAlgorithm(_InventoryAlgorithm):
    """Scores a map against an inventory."""

    def name(self) -> str:
        return "validate"

    def displayName(self) -> str:
        return tr("Validate against mapped landslides")

    def shortHelpString(self) -> str:
        return tr(
            "Sets the cells that slid against all the other cells of the study area, and reports the ROC curve and "
            "its area, and the success-rate curve. The same scores for slope alone stand beside them: a map that does "
            "not beat them has added nothing.\n"
            "It scores the map that you give, or else the infinite-slope FS of the ground model. For a map from "
            "another program, say whether its “low” or its “high” values are the hazardous ones.\n"
            "Map where slides started, as points or polygons, and not where they ran. The study area is the ground "
            "that was searched for them; without one, the whole DEM counts."
        )

    def add_parameters(self) -> None:
        self.addParameter(QgsProcessingParameterRasterLayer("MAP", tr("Map to score"), optional=True))
        self.addParameter(advanced(word_parameter("HAZARDOUS", tr("The map's hazardous values"), SENSES, "auto")))
        self.add_inventory()
        self.add_report("OUTPUT")

    def own_model(self, run: Run) -> tuple[GroundModel, str] | None:
        return (first_look(), tr("none, since a map is given")) if run.given("MAP") else None

    def read_layers(self, run: Run) -> None:
        super().read_layers(run)
        self._map = run.raster("MAP")

    def compute(self, run: Run) -> dict[str, Any]:
        path = self.file_output(run, "OUTPUT")
        if self._map:
            with run.gis.open_raster(self._map) as raster:
                result = validate(
                    raster_hazard(raster, run.text("HAZARDOUS") or "auto"), self.inventory(), run.progress
                )
        else:
            result = validate(model_hazard(self.ground), self.inventory(), run.progress)
        write_report(path, result)
        run.account(result.accounts)
        run.inform(result.loading)
        run.inform(summary(result))
        run.warn(result.warnings)
        return {"OUTPUT": path, "ROC_AREA": result.skill.roc_area, "SLOPE_ROC_AREA": result.slope_skill.roc_area}


class CalibrateAlgorithm(_InventoryAlgorithm):
    """Fits inputs to an inventory."""

    def name(self) -> str:
        return "calibrate"

    def displayName(self) -> str:
        return tr("Calibrate against mapped landslides")

    def shortHelpString(self) -> str:
        return tr(
            "Tries sets of values within your ranges, and keeps the one whose infinite-slope FS best picks out the "
            "mapped landslides. Name an input as “cohesion” or “recharge”, or in full as “materials.till.cohesion”. "
            "With no rows, the ground model's own ranges are used. A recharge and a transmissivity put steady rain in "
            "the place of the model's water, so that its recharge can be fitted.\n"
            "The score is by spatial cross-validation: each district is scored with the values that fit the other "
            "districts best. Slope alone is scored on the same districts.\n"
            "The fit ranks cells, and many sets of values rank them alike. Do not read the values as measured "
            "properties of the soil."
        )

    def add_parameters(self) -> None:
        self.add_inventory()
        self.addParameter(table_parameter("RANGES", tr("Inputs to fit"), (tr("Input"), tr("Least"), tr("Greatest"))))
        self.addParameter(number_parameter("RECHARGE", tr("Steady rain: recharge (mm/day)")))
        self.addParameter(number_parameter("TRANSMISSIVITY", tr("Steady rain: transmissivity (m²/day)")))
        self.addParameter(advanced(number_parameter("TRIALS", tr("Sets of values to try"), 500, 1, whole=True)))
        self.addParameter(advanced(number_parameter("FOLDS", tr("Districts"), 5, 2, whole=True)))
        self.addParameter(advanced(number_parameter("SEED", tr("Seed"), 0, 0, whole=True)))
        self.addParameter(QgsProcessingParameterRasterDestination("OUTPUT", tr("Calibrated FS")))
        self.add_report("REPORT")
        fitted = tr("Calibrated ground model")
        self.addParameter(
            QgsProcessingParameterFileDestination("FITTED_MODEL", fitted, "JSON (*.json)", None, True, False)
        )

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        if run.given("RECHARGE") or run.given("TRANSMISSIVITY"):
            return with_recharge(model, run.number("RECHARGE"), run.number("TRANSMISSIVITY"))
        return model

    def compute(self, run: Run) -> dict[str, Any]:
        paths = {name: self.file_output(run, name) for name in ("REPORT", "FITTED_MODEL")}
        paths["OUTPUT"] = run.output("OUTPUT")
        check_outputs(paths.values(), ground_sources(self.ground), run.gis)
        ranges = {
            name: (table_number(low, "RANGES"), table_number(high, "RANGES"))
            for name, low, high in table_rows(run, "RANGES")
        }
        counts = {name.lower(): int(run.number(name) or 0) for name in ("TRIALS", "FOLDS", "SEED")}
        fit = calibrate(self.ground, self.inventory(), ranges, **counts, progress=portion(run.progress, 0, 0.9))
        portable = with_sources(fit.model, run.gis.file_source) if paths["FITTED_MODEL"] else None
        fitted = self.ground.with_model(fit.model)
        write_maps(fitted, InfiniteSlope(), {"fs": paths["OUTPUT"]}, progress=portion(run.progress, 0.9, 1))
        run.style(paths["OUTPUT"], raster_style())
        write_report(paths["REPORT"], fit)
        if portable:
            write_ground_model(paths["FITTED_MODEL"], portable)
        run.account(fit.accounts)
        for name, value in fit.values.items():
            run.inform(f"{describe(name)}: {value:g}")
        run.inform(fit.loading)
        run.inform(summary(fit))
        run.warn(fit.warnings)
        scores = {"ROC_AREA": fit.roc_area, "SLOPE_ROC_AREA": fit.slope_roc_area}
        return {name: path for name, path in paths.items() if path} | scores
