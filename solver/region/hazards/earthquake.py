"""Maps of an earthquake: the pseudo-static FS, the yield acceleration and Newmark's displacement."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...arrays import Floats, Mask
from ...errors import InputError
from ...ground.cells.planes import SlipPlane, single
from ...ground.cells.stability import capped, least, worst_planes
from ...ground.columns.column import Columns
from ...ground.columns.sampling import Ground
from ...ground.maps.fields import Field
from ...ground.model.input_ranges import check_input
from ...ground.model.values import RasterValue
from ...output.classes import RED_TO_BLUE, classes
from ...output.loading import amount_text, model_loading
from ..mapping.counted import Tally
from ..mapping.maps import CellAnalysis, Quantity, Tile
from .infinite_slope import FS
from .newmark import REGRESSIONS, magnitude_warning, newmark_displacement, range_warnings
from .velocity import check_velocity

FAILS_AT_REST = -1.0
"""The displacement map's flag for a cell whose FS is 1 or less with no shaking."""

_MOST_YIELD = np.float32(10)
_LEAST_GRADIENT = np.float32(1e-4)
"""Level ground yields at a finite acceleration, which its infinite FS does not show."""

_STATED = {
    "pga": ("PGA ", " g"),
    "magnitude": ("magnitude ", ""),
    "arias": ("Arias intensity ", " m/s"),
    "pgv": ("PGV ", " cm/s"),
}
_AT_REST_LABEL = "Fails with no shaking"
_YIELD_LABELS = (_AT_REST_LABEL, "≤ 0.05 g", "0.05 – 0.1 g", "0.1 – 0.2 g", "0.2 – 0.4 g", "> 0.4 g")
_MOVED_LABELS = (_AT_REST_LABEL, "≤ 1 cm", "1 – 5 cm", "5 – 15 cm", "15 – 30 cm", "> 30 cm")
_FIVE_COLOURS = RED_TO_BLUE[::2]


@dataclass(frozen=True)
class Earthquake(CellAnalysis):
    """Shaking with a `pga` in g, and the other measure that the `regression` needs: Arias in m/s, or PGV in cm/s.

    The pseudo-static FS takes the model's kh, or else half the PGA. The yield acceleration is the horizontal one that
    gives an FS of 1. The displacement takes Newmark's (FS − 1)·sinβ along the slope, to which Jibson's maps are fitted.
    """

    pga: float | RasterValue
    regression: str = "jibson_pga"
    magnitude: float | None = None
    arias: float | RasterValue | None = None
    pgv: float | RasterValue | None = None

    title: ClassVar = "Earthquake"
    maps: ClassVar = {
        "fs": Quantity("Pseudo-static FS", FS.classes),
        "yield_acceleration": Quantity(
            "Yield acceleration (g)",
            classes((0, 0.05, 0.1, 0.2, 0.4), ramp=("#404040", *_FIVE_COLOURS), labels=_YIELD_LABELS),
        ),
        "displacement": Quantity(
            "Newmark displacement (cm)",
            classes((-0.5, 1, 5, 15, 30), ramp=("#404040", *_FIVE_COLOURS[::-1]), labels=_MOVED_LABELS),
        ),
    }

    def prepare(self, ground: Ground) -> tuple[Ground, tuple[str, ...]]:
        if self.regression not in REGRESSIONS:
            raise InputError(f'The regression must be one of {", ".join(REGRESSIONS)}, not "{self.regression}".')
        regression = REGRESSIONS[self.regression]
        if regression.needs and getattr(self, regression.needs) is None:
            raise InputError(f'The {_STATED[regression.needs][0]}is needed for "{regression.label}".')
        for name, value in self._shaking().items():
            if not isinstance(value, RasterValue):
                check_input(name, float(value))
        warnings = magnitude_warning(self.regression, self.magnitude)
        if regression.needs == "pgv" and isinstance(self.pgv, RasterValue):
            warnings += check_velocity(ground, self.pga, self.pgv)
        if ground.model.kh is None or ground.model.kh == 0:
            warnings += ("No seismic coefficient was given, so the pseudo-static FS takes half the PGA.",)
        return ground, warnings

    def fields(self, ground: Ground) -> list[Field]:
        return [ground.field(value, name) for name, value in self._shaking().items() if isinstance(value, RasterValue)]

    def loading(self, ground: Ground) -> str:
        gis = ground.dem.gis
        kh = amount_text(ground.model.kh, "", gis) if ground.model.kh else "half the PGA"
        measures = [
            _STATED[name][0] + amount_text(value, _STATED[name][1], gis) for name, value in self._shaking().items()
        ]
        return model_loading(ground, instead={"Earthquake": ", ".join([f"kh {kh}", *measures])})

    def solve(self, ground: Ground, columns: Columns, wanted: Collection[str], tally: Tally) -> Tile:
        needs = REGRESSIONS[self.regression].needs
        pga = ground.amount(self.pga, columns.places, "pga")
        extra = ground.amount(getattr(self, needs), columns.places, needs) if needs else 0.0
        warnings = {}
        unknown: Mask = np.isnan(pga + extra)
        columns = replace(columns, missing=columns.missing | unknown)
        planes = list(worst_planes(columns, ground.model))
        kh = pga / 2 if ground.model.kh is None or ground.model.kh == 0 else columns.kh
        values = {"fs": capped(tally.least(columns, planes, [plane.fs(kh) for plane in planes], kh))}
        planes = [replace(plane, tan_slope=np.maximum(plane.tan_slope, _LEAST_GRADIENT)) for plane in planes]
        if "yield_acceleration" in wanted:
            values["yield_acceleration"] = np.clip(least(map(yield_acceleration, planes), columns), 0, _MOST_YIELD)
        if "displacement" in wanted:
            critical = least(map(_critical_acceleration, planes), columns)
            moved = newmark_displacement(self.regression, critical, pga, extra)
            values["displacement"] = np.where(critical <= 0, FAILS_AT_REST, moved)
            warnings = range_warnings(self.regression, critical, pga, moved)
        return Tile(values, warnings, columns.missing)

    def _shaking(self) -> dict[str, float | RasterValue]:
        """The measures that the regression takes."""
        return {name: getattr(self, name) for name in ("pga", REGRESSIONS[self.regression].needs) if name}


def _critical_acceleration(plane: SlipPlane) -> Floats:
    """Newmark's (FS − 1)·sinβ. Under a lake only the buoyant weight holds the mass that shakes."""
    along = (plane.fs(0.0) - 1) * plane.tan_slope / np.hypot(1, plane.tan_slope)
    buoyant = single(np.minimum(np.divide(plane.weight + plane.surcharge, plane.weight), 1))
    return np.where(plane.present, along * buoyant, np.float32(np.inf))


def yield_acceleration(plane: SlipPlane) -> Floats:
    """The kh that gives an FS of 1: (FS − 1)·tanβ / (1 + tanβ·tanφ), times the load over the weight that shakes.

    Once the effective stress is gone, cohesion alone holds, and more shaking takes nothing more from the strength.
    """
    per_weight = single(np.divide(plane.weight + plane.surcharge, plane.weight)) * plane.tan_slope
    with_friction = (plane.fs(0.0) - 1) * per_weight / (1 + plane.tan_slope * plane.tan_friction)
    cohesion_alone = (replace(plane, tan_friction=0.0).fs(0.0) - 1) * per_weight
    return np.where(plane.present, np.maximum(with_friction, cohesion_alone), np.float32(np.inf))
