"""Cuts a study's sections from one DEM and one ground model, which it opens when they are first needed."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from ..errors import InputError
from ..gis.interface import Gis
from ..ground.columns.sampling import Ground
from ..ground.cutting.cut import Cut, cut_section
from ..ground.cutting.surveyed import cut_profile
from ..ground.model.description import GroundModel
from ..progress import Progress, silent
from ..terrain.dem import Dem
from .model import StudySection


class Cutter:
    """Thread-safe. `problem` is a reason, known beforehand, why nothing can be cut."""

    def __init__(
        self, gis: Gis, dem: str | None, z_unit: str | None, model: GroundModel | None, problem: str = ""
    ) -> None:
        self._gis, self._source, self._z_unit, self._model, self._problem = gis, dem, z_unit, model, problem
        self._dem: Dem | None = None
        self._ground: Ground | None = None
        # The DEM has a lock of its own, so that the GUI can have it while the ground is being opened.
        self._dem_lock, self._ground_lock = threading.Lock(), threading.Lock()

    @property
    def model(self) -> GroundModel:
        """The ground model."""
        if self._model is None or self._problem:
            raise InputError(self._problem or "There is no ground model that can be used. See the Ground page.")
        return self._model

    def dem(self) -> Dem:
        """The open DEM."""
        with self._dem_lock:
            if self._source is None:
                raise InputError(self._problem or "There is no DEM. Choose one at the top of the dock.")
            self._dem = self._dem or Dem(self._gis, self._source, self._z_unit)
            return self._dem

    def ground(self, progress: Progress = silent) -> Ground:
        """The ground model, opened on the DEM."""
        with self._ground_lock:
            dem = self.dem()
            self._ground = self._ground or Ground(self.model, dem, progress)
            return self._ground

    def cut(
        self, plan: StudySection, progress: Progress = silent, draw: Any = None, model: GroundModel | None = None
    ) -> Cut:
        """The ground along a section, before its edits.

        `draw` replaces the model's uncertain inputs, and `model` the whole of it.
        """
        settings = {"name": plan.name, "min_depth": plan.options.min_depth, "draw": draw}
        if plan.profile:
            return cut_profile(model or self.model, np.array(plan.profile), **settings)
        ground = self.ground(progress) if model is None else self.ground(progress).with_model(model)
        return cut_section(ground, np.array(plan.line), plan.crs, **settings)
