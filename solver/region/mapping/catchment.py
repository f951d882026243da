"""What to tell the user about the catchment area of a model with steady rain."""

from __future__ import annotations

import numpy as np

from ...gis.grid import Window
from ...ground.columns.sampling import Ground
from ...ground.model.description import GroundModel, Recharge
from ...ground.model.values import RasterValue
from ...terrain.flow import memory_note


def routing_notes(model: GroundModel, cells: int) -> tuple[str, ...]:
    """The memory that laying this model on a DEM will take, if that routes flow. Say it before starting."""
    return (memory_note(cells),) if isinstance(model.water, Recharge) and model.water.catchment is None else ()


def catchment_warnings(ground: Ground) -> tuple[str, ...]:
    """Doubt the unit of the user's own catchment raster. On a ridge, a cell's catchment is as long as the cell."""
    water, dem = ground.model.water, ground.dem
    if not isinstance(water, Recharge) or not isinstance(water.catchment, RasterValue):
        return ()
    middle = Window(dem.grid.height // 2, dem.grid.width // 2, 1, 1).grown(200)
    catchment = ground.catchment(dem.cells(middle.intersection(dem.grid.whole) or middle))
    least = np.min(catchment, initial=np.inf, where=np.greater(catchment, 0))
    if np.isinf(least) or 0.6 < least / dem.cell_size < 1.7:
        return ()
    return (
        f"The least value of {dem.gis.label(water.catchment.source)} is {least:.3g}, but a cell on a ridge should have "
        f"about {dem.cell_size:.3g}. A catchment is in metres, as area per unit of contour length: divide an area in "
        "m² by the cell size, or multiply a count of cells by it.",
    )
