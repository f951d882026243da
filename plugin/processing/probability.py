"""`headscarp:probability`, `headscarp:sinmap` and `headscarp:sectionprobability`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRange,
)

from ...solver.ground.model import GroundModel
from ...solver.lines import read_lines
from ...solver.options import SectionOptions
from ...solver.output.loading import model_loading
from ...solver.output.styles import line_style
from ...solver.region.probability import PROBABILITY, Probability
from ...solver.region.sinmap import Sinmap, sinmap_model
from ...solver.section.analysis import METHODS
from ...solver.section.model import SEARCH_KINDS
from ...solver.uncertainty.line_probability import line_probabilities
from ...ui.translation import tr
from .base import GroundAlgorithm, Run
from .maps import MapAlgorithm, raster_value
from .parameters import advanced, number_parameter, word_parameter
from .rain import add_catchment
from .sinks import write_sink
from .typed_tables import spreads_parameter, with_spreads


class ProbabilityAlgorithm(MapAlgorithm):
    """Maps the probability of failure."""

    optional_by_default = ("mean_fs", "index")

    def name(self) -> str:
        return "probability"

    def displayName(self) -> str:
        return tr("Probability of failure")

    def shortHelpString(self) -> str:
        return tr(
            "Draws the uncertain inputs many times, each independently of the others, and maps the share of the draws "
            "in which the infinite-slope FS is below 1. The same seed gives the same map. The stability index is the "
            "worst-case FS where that is at least 1, and otherwise the probability of standing; it needs a least and "
            "a greatest value for every uncertain input.\n{spreads}"
        ).format(spreads=_about_spreads())

    def outputs(self) -> Mapping[str, str]:
        return {"probability": tr("Probability of failure"), "mean_fs": tr("Mean FS"), "index": tr("Stability index")}

    def add_settings(self) -> None:
        self.addParameter(spreads_parameter())
        _add_draws(self, 1000)

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        return with_spreads(run, model)

    def analysis(self, run: Run) -> Probability:
        return Probability(**_draws(run))


class SinmapAlgorithm(MapAlgorithm):
    """Maps SINMAP's stability index from SINMAP's own parameters."""

    optional_by_default = ("probability",)
    takes_model = False

    def name(self) -> str:
        return "sinmap"

    def displayName(self) -> str:
        return tr("SINMAP stability index")

    def shortHelpString(self) -> str:
        return tr(
            "For those who have SINMAP's parameters in place of a ground model: uniform ranges of the dimensionless "
            "cohesion C = c'/(γ·z·cosβ), of tanφ' and of q/T, in steady rain.\n"
            "The index is the worst-case FS where that is at least 1, and otherwise the probability that the FS is "
            "above 1. “Probability of failure” gives the same index from any ground model."
        )

    def outputs(self) -> Mapping[str, str]:
        return {"index": tr("Stability index"), "probability": tr("Probability of failure")}

    def add_settings(self) -> None:
        for name, description, default in (
            ("C_RANGE", tr("Dimensionless cohesion C"), "0,0.25"),
            ("FRICTION_RANGE", tr("Friction angle φ' (degrees)"), "30,45"),
            ("T_OVER_Q_RANGE", tr("Transmissivity over recharge, T/q (m)"), "2000,3000"),
        ):
            self.addParameter(
                QgsProcessingParameterRange(name, description, QgsProcessingParameterNumber.Type.Double, default, True)
            )
        self.addParameter(number_parameter("DENSITY_RATIO", tr("Density of water over that of the soil"), 0.5, 0))
        add_catchment(self)
        _add_draws(self, 1000)

    def own_model(self, run: Run) -> tuple[GroundModel, str]:
        cohesion, friction, t_over_q = (
            tuple(self.parameterAsRange(run.parameters, name, run.context))
            for name in ("C_RANGE", "FRICTION_RANGE", "T_OVER_Q_RANGE")
        )
        ratio, catchment = run.number("DENSITY_RATIO") or 0.0, raster_value(run, "CATCHMENT")
        model = sinmap_model(cohesion, friction, t_over_q, ratio, catchment)
        return model, tr("SINMAP's ranges")

    def analysis(self, run: Run) -> Sinmap:
        return Sinmap(**_draws(run))


class SectionProbabilityAlgorithm(GroundAlgorithm):
    """Gives each line its probability of failure, and ranks the inputs."""

    def name(self) -> str:
        return "sectionprobability"

    def displayName(self) -> str:
        return tr("Probability of failure along lines")

    def shortHelpString(self) -> str:
        return tr(
            "Draws the uncertain inputs many times, and cuts and searches each line's section anew for every draw. "
            "The search is the sweep's: circles and translational slides, and no free polylines.\n"
            "Each line gets the share of the draws with an FS below 1, and the mean and the standard deviation of the "
            "FS. The ranking gives each input's share of the variation: it says what is most worth "
            "measuring.\n{spreads}"
        ).format(spreads=_about_spreads())

    def add_parameters(self) -> None:
        line, table = QgsProcessing.SourceType.TypeVectorLine, QgsProcessing.SourceType.TypeVector
        self.addParameter(QgsProcessingParameterFeatureSource("LINES", tr("Section lines"), [line]))
        self.addParameter(spreads_parameter())
        self.addParameter(word_parameter("METHOD", tr("Method"), (*METHODS, "auto"), "auto"))
        self.addParameter(word_parameter("SEARCH", tr("Surfaces to search"), SEARCH_KINDS, "both"))
        self.addParameter(number_parameter("MIN_DEPTH", tr("Least depth of a slide (m)"), minimum=0))
        _add_draws(self, 200)
        self.addParameter(QgsProcessingParameterFeatureSink("OUTPUT", tr("Probability of failure"), line))
        self.addParameter(
            QgsProcessingParameterFeatureSink("RANKING", tr("Ranking of inputs"), table, None, True, True)
        )

    def adjust_model(self, run: Run, model: GroundModel) -> GroundModel:
        return with_spreads(run, model)

    def read_layers(self, run: Run) -> None:
        self._lines = run.features("LINES") or ""

    def compute(self, run: Run) -> dict[str, Any]:
        method, search = run.text("METHOD") or "auto", run.text("SEARCH") or None
        options = SectionOptions(method=method, search=search, min_depth=run.number("MIN_DEPTH"))
        run.inform(model_loading(self.ground, options, drawn=True))
        lines, ranking = line_probabilities(
            self.ground, read_lines(run.gis, self._lines), options, **_draws(run), progress=run.progress
        )
        run.warn(self.ground.warnings)
        outputs = {
            "OUTPUT": write_sink(run, "OUTPUT", lines, line_style("probability", PROBABILITY.classes)),
            "RANKING": write_sink(run, "RANKING", ranking, "<qgis/>"),
        }
        return {name: destination for name, destination in outputs.items() if destination}


def _about_spreads() -> str:
    return tr(
        "An input is uncertain if the ground model says so, or if it has a row in the table. Name it as “cohesion” or "
        "“saturation”, or in full as “materials.till.cohesion” or “layers.1.top.depth”. A standard deviation spreads "
        "it about the model's own value, within any least and greatest value. Those two alone make a uniform range."
    )


def _add_draws(algorithm: GroundAlgorithm, draws: int) -> None:
    algorithm.addParameter(number_parameter("DRAWS", tr("Number of draws"), draws, 1, whole=True))
    algorithm.addParameter(advanced(number_parameter("SEED", tr("Seed"), 0, 0, whole=True)))


def _draws(run: Run) -> dict[str, Any]:
    return {name.lower(): int(number) for name in ("DRAWS", "SEED") if (number := run.number(name)) is not None}
