"""`headscarp:sweep`: sections down every hillside."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterRasterDestination,
)

from ...solver.jobs.time_left import TimeLeft
from ...solver.section.analysis import METHODS
from ...solver.sweep.run import sweep
from ...solver.sweep.settings import SweepFiles, SweepSettings
from ...ui.translation import tr
from .base import GroundAlgorithm, Run
from .maps import RegionalGroup
from .parameters import GeoPackageDestination, number_parameter, word_parameter

_OUTPUTS = {"OUTPUT": "fs", **{name.upper(): name for name in ("depth", "slides", "lines", "combined", "governs")}}


class SweepAlgorithm(RegionalGroup, GroundAlgorithm):
    """Picks, solves and maps sections over the whole DEM."""

    def name(self) -> str:
        return "sweep"

    def displayName(self) -> str:
        return tr("Sweep every hillside with sections")

    def shortHelpString(self) -> str:
        return tr(
            "Maps where deeper slides can happen. It traces fall lines from ridge to valley, cuts the ground model "
            "along each, and searches for circles and translational slides. Each cell gets the least factor of safety "
            "(FS) of the surfaces that pass under it, interpolated between the sections and capped at 10.\n"
            "A cell that no section serves is NoData, which does not mean safe. Banks that are narrower than the "
            "spacing may be missed. Half the spacing takes two to four times as long.\n"
            "The method “auto” is that of a drawn section. The 100 worst slides are also solved by plain "
            "Spencer. The lines can be edited and given to “Factor of safety along lines”.\n"
            "A sweep that is cancelled resumes when it is run again with the same inputs and the same output file."
        )

    def add_parameters(self) -> None:
        spacing = tr("Spacing of the sections (m); by default 4 to 15 cells")
        self.addParameter(number_parameter("SPACING", spacing, minimum=0))
        self.addParameter(number_parameter("MIN_DEPTH", tr("Least depth of a slide (m)"), minimum=0))
        self.addParameter(word_parameter("METHOD", tr("Method"), (*METHODS, "auto"), "auto"))
        raster, line = QgsProcessingParameterRasterDestination, QgsProcessing.SourceType.TypeVectorLine
        for parameter in (
            raster("OUTPUT", tr("Least FS of any slip surface")),
            raster("DEPTH", tr("Depth of that surface (m)"), None, True, True),
            GeoPackageDestination("SLIDES", tr("Critical slides"), line, None, True, True),
            GeoPackageDestination("LINES", tr("Section lines"), line, None, True, False),
            raster("COMBINED", tr("Least FS, with the infinite slope"), None, True, False),
            raster("GOVERNS", tr("Which of the two governs"), None, True, False),
        ):
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("SECTIONS", tr("Number of sections")))
        self.addOutput(QgsProcessingOutputNumber("FAILED", tr("Number of sections with no FS")))

    def compute(self, run: Run) -> dict[str, Any]:
        paths = {key: path for key in _OUTPUTS if (path := run.output(key))}
        files = SweepFiles(**{_OUTPUTS[key]: Path(path) for key, path in paths.items()})
        settings = SweepSettings(run.number("SPACING"), run.number("MIN_DEPTH"), run.text("METHOD") or "auto")
        done = sweep(self.ground, files, settings, _Estimating(run))
        for note in (done.loading, *done.notes):
            run.inform(note)
        run.inform(tr("{count} sections. Least FS: {fs}").format(count=done.sections, fs=done.least_text))
        run.warn(done.warnings)
        for key, path in paths.items():
            run.style(path, done.styles[_OUTPUTS[key]])
        return {**paths, "SECTIONS": done.sections, "FAILED": done.failed}


class _Estimating:
    """The run's progress, with the time left at each tenth. Processing logs every such text."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._time_left = TimeLeft()
        self._next = 0.03

    def __call__(self, fraction: float) -> None:
        self._run.progress(fraction)
        if (left := self._time_left(fraction)) and fraction >= self._next:
            self._next = fraction + 0.1
            self._run.feedback.setProgressText(left)
