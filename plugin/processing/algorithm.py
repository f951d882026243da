"""Makes a Processing algorithm of any declaration."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException, QgsProcessingOutputNumber
from qgis.PyQt.QtGui import QIcon

from ...solver.account import account_lines
from ...solver.analyses.declaration import FEATURES, FOLDER, GEOPACKAGE, MAIN, MAP, Declaration, Outcome, Output
from ...solver.analyses.run import Run
from ...solver.atomic import together
from ...solver.errors import CancelledError, HeadscarpError
from ...solver.ground.model.description import GroundModel
from ...solver.jobs.time_left import TimeLeft
from ...solver.output.destinations import check_outputs
from ...ui.translation import tr
from ..gis.adapter import QgisGis
from ..gis.loaded import LoadedFiles
from ..ground.storage import project_ground
from .files import given_file, input_files, output_files
from .parameters import input_parameter, output_parameter
from .sinks import Sink
from .styling import style_output
from .values import Values

ICON = Path(__file__).parents[2] / "icons" / "headscarp.svg"


class Algorithm(QgsProcessingAlgorithm):
    """A `HeadscarpError` reaches the user as its message alone."""

    def __init__(self, declaration: Declaration) -> None:
        super().__init__()
        self.declaration = declaration

    def createInstance(self) -> Algorithm:
        return Algorithm(self.declaration)

    def name(self) -> str:
        return self.declaration.id

    def displayName(self) -> str:
        return tr(self.declaration.title)

    def shortHelpString(self) -> str:
        return "\n".join(map(tr, self.declaration.help))

    def group(self) -> str:
        return "" if self.declaration.by_line else tr("Regional hazard")

    def groupId(self) -> str:
        return "" if self.declaration.by_line else "region"

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def tags(self) -> list[str]:
        return tr("slope,stability,landslide,factor of safety,hazard").split(",")

    def initAlgorithm(self, _configuration: Any = None) -> None:
        declaration = self.declaration
        for parameter in (*map(input_parameter, declaration.inputs), *map(output_parameter, declaration.outputs)):
            self.addParameter(parameter)
        for name, label in declaration.figures.items():
            self.addOutput(QgsProcessingOutputNumber(name, tr(label)))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        # A file of which QGIS makes no layer is left to the run, which reads it or says why not.
        for definition in self.parameterDefinitions():
            value = parameters.get(definition.name())
            is_file = definition.type() in ("raster", "source") and given_file(value)
            if not (is_file or definition.checkValueIsAcceptable(value, context)):
                return super().checkParameterValues(parameters, context)
        return True, ""

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        # Raised here, an error would reach a script only as "there were errors", so it waits for the run.
        try:
            self._run: _Run | str = _Run(self, parameters, context, feedback)
        except HeadscarpError as error:
            self._run = str(error)
        return True

    def processAlgorithm(self, _parameters: dict[str, Any], context: Any, feedback: Any) -> dict[str, Any]:
        # The run holds this algorithm, and the layers' files would stay open for as long as the two held each other.
        run, self._run = self._run, ""
        if isinstance(run, str):
            raise QgsProcessingException(run)
        try:
            return run.outputs(context, feedback)
        except (HeadscarpError, OSError) as error:
            raise QgsProcessingException(str(error)) from None


class _Run(Run):
    """Make it on the main thread, where it copies the layers that it reads."""

    def __init__(self, algorithm: Algorithm, parameters: dict[str, Any], context: Any, feedback: Any) -> None:
        super().__init__(algorithm.declaration, gis := QgisGis(context.project()))
        self._algorithm, self._parameters, self._context, self._feedback = algorithm, parameters, context, feedback
        self._loaded = LoadedFiles(context.project(), feedback.isCanceled)
        self._inputs = input_files(algorithm, parameters, context)
        self._files = output_files(algorithm, parameters, context)
        self._loaded.check_unedited(self._files.values())
        self._said: set[str] = set()
        self._sinks: dict[str, str] = {}
        self._time_left, self._next_estimate = TimeLeft(), 0.03
        values = Values(algorithm, parameters, context, gis)
        self.prepare({own.name: values.of(own) for own in self.declaration.inputs})
        self._fields = values.fields
        if self.takes_model:
            gis.add_model(self.model)

    def outputs(self, context: Any, feedback: Any) -> dict[str, Any]:
        """Do the work, log what it found, and give the outputs by name. The work's thread has a context of its own."""
        self._context, self._feedback = context, feedback
        paths = {output.name: path for output in self.declaration.outputs if (path := self._path(output))}
        with together(self._loaded):
            # Only here are a sink's file, and that of a layer's selected features, known.
            check_outputs(self._files.values(), self._inputs)
            outcome = self.perform(paths, self._report)
        for line in (*account_lines(outcome.accounts), outcome.loading, *outcome.details, outcome.text, *outcome.notes):
            self.log(line)
        for warning in outcome.warnings:
            self._feedback.pushWarning(warning)
        written = {**self.paths, **self._sinks}
        for name, destination in written.items():
            style_output(context, destination, outcome.styles[name])
        # The project's own layers now show these. A second, translucent one would hide the first's colours.
        if shown := [path for path in self._files.values() if path in self._loaded]:
            loading = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({path: how for path, how in loading.items() if path not in shown})
        return written | {name: outcome.figures[name.lower()] for name in self.declaration.figures}

    def tr(self, text: str) -> str:
        return tr(text)

    def announce(self, text: str) -> None:
        self.log(text)

    def log(self, text: str) -> None:
        if text and text not in self._said:
            self._said.add(text)
            self._feedback.pushInfo(text)

    def project_model(self) -> GroundModel | None:
        project = self._context.project()
        return None if project is None else project_ground(project)

    def store_features(self, outcome: Outcome) -> None:
        copied = outcome.inherited.items()
        native = {new: self._fields[own].field(old) for new, (own, old) in copied if own in self._fields}
        for name, layer in outcome.features.items():
            sink = Sink(self._algorithm, self._context, name, self._parameters.get(name), self._files.get(name, ""))
            if destination := sink.write(layer, outcome.styles[name], native if name == MAIN else {}):
                self._sinks[name] = destination

    def _path(self, output: Output) -> str:
        """That of a file which the analysis writes itself, or "" where it is skipped."""
        algorithm, where = self._algorithm, (self._parameters, output.name, self._context)
        if output.kind in (MAP, GEOPACKAGE):
            return str(algorithm.parameterAsOutputLayer(*where))
        if output.kind == FOLDER:
            return str(algorithm.parameterAsString(*where))
        return "" if output.kind == FEATURES else str(algorithm.parameterAsFileOutput(*where))

    def _report(self, fraction: float) -> None:
        if self._feedback.isCanceled():
            raise CancelledError
        self._feedback.setProgress(100 * fraction)
        # Processing logs every such text, so there is one at each tenth.
        if (left := self._time_left(fraction)) and fraction >= self._next_estimate:
            self._next_estimate = fraction + 0.1
            self._feedback.setProgressText(left)
