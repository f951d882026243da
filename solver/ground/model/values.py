"""The forms that one input of the ground model can take.

A source is a path, "path|layername=name" for one layer of several in a file, or "layer:id" for a layer of a QGIS
project.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Union

if TYPE_CHECKING:
    from typing import TypeAlias

DISTRIBUTIONS = ("normal", "lognormal", "uniform")
ZEROS = ("values", "nodata")


@dataclass(frozen=True)
class RasterValue:
    """The first band of a raster on any grid, read bilinearly. `unit` takes the place of any that it declares.

    `zeros` is one of `ZEROS`, and says what its cells of 0 are. By default, the way that they lie decides.
    """

    source: str
    unit: str = ""
    zeros: str = ""


@dataclass(frozen=True)
class PolygonValue:
    """A field of a polygon layer. Where polygons overlap, the last one holds."""

    source: str
    field: str
    unit: str = ""


@dataclass(frozen=True)
class PointValue:
    """A field of a point layer, interpolated."""

    source: str
    field: str
    unit: str = ""


@dataclass(frozen=True)
class LinearDepth:
    """A soil depth that falls linearly in tanβ, from `max_depth` at `min_slope` to `min_depth` at `max_slope`."""

    min_depth: float
    max_depth: float
    min_slope: float = 0.0
    max_slope: float = 45.0


@dataclass(frozen=True)
class ExponentialDepth:
    """A soil depth of max(min_depth, scale·exp(−rate·β)), with the slope β in degrees."""

    scale: float
    rate: float
    min_depth: float = 0.0


Certain: TypeAlias = Union[float, RasterValue, PolygonValue, PointValue, LinearDepth, ExponentialDepth]


@dataclass(frozen=True)
class Uncertain:
    """An input with a `mean` and a standard deviation `sd`, or a uniform range from `low` to `high`.

    A run that is not probabilistic takes the mean, or else the middle of the range. Beside an `sd`, `low` and `high`
    are optional bounds.
    """

    mean: Certain | None = None
    sd: Certain | None = None
    low: Certain | None = None
    high: Certain | None = None
    distribution: str = "normal"
    """Always "uniform" where there is no `sd`."""

    def __post_init__(self) -> None:
        if self.sd is None:
            object.__setattr__(self, "distribution", "uniform")


Value: TypeAlias = Union[Certain, Uncertain]
