"""Wetness, the FS and the critical recharge in long, steady rain."""

from __future__ import annotations

from ..ground.model.description import GroundModel, Recharge
from ..region.hazards.rain import SteadyRain, with_recharge
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .ground_inputs import CATCHMENT, GROUND, TERRAIN, number_or_raster
from .inputs import Number
from .run import Run


def _map(run: Run) -> Outcome:
    model = with_recharge(run.model, *map(run.amount, ("RECHARGE", "TRANSMISSIVITY", "CATCHMENT")))
    return map_cells(run, SteadyRain(), model)


def _has_rain(model: GroundModel) -> bool:
    return isinstance(model.water, Recharge)


def _rate(name: str, label: str, unit: str, tip: str, most: float, decimals: int) -> Number:
    return Number(name, label, unit, tip=tip, low=0, most=most, decimals=decimals, in_model=_has_rain)


DECLARATION = Declaration(
    "steady_rain",
    "Steady rain and critical recharge",
    help=(
        "Lets long, steady rain gather in the hollows, as SHALSTAB does. The wet fraction of the soil is "
        "q·a / (T·sinβ), up to 1, for a recharge q, a transmissivity T and a catchment a. This water takes the place "
        "of the ground model's. Leave q and T empty if the model has its own.",
        "The catchment comes from the whole DEM, with depressions filled and flow in multiple directions, so the DEM "
        "should reach up to the ridges. A raster of your own must be in metres: area per unit of contour length.",
        "The critical recharge is the least that brings a cell to an FS of 1. Cells that fail dry, or stand even when "
        "saturated, have none: they are classes 1 and 7 of the map of classes.",
    ),
    example="--dem dem.tif --model ground.json --recharge 50 --transmissivity 30 --out fs.tif",
    inputs=(
        *TERRAIN,
        *GROUND,
        *number_or_raster(_rate("RECHARGE", "Recharge", "mm/day", "The rain that reaches the water table", 1e4, 1)),
        *number_or_raster(_rate("TRANSMISSIVITY", "Transmissivity", "m²/day", "Conductivity × soil thickness", 1e5, 3)),
        *CATCHMENT,
        *AREA,
    ),
    outputs=map_outputs(SteadyRain, on_request=["critical_recharge", "wetness", "catchment"]),
    function=_map,
    on_cluster=True,
    task=Task(
        "Steady rain",
        "Map the critical recharge",
        "How much steady rain would fail each cell? Water gathers in the hollows, in place of the Ground page's water. "
        "The DEM should reach up to the ridges.",
        fields=("RECHARGE", "TRANSMISSIVITY", "CATCHMENT_RASTER", "CATCHMENT_UNIT", *AREA_FIELDS),
        outputs=("RECHARGE_CLASS", "CRITICAL_RECHARGE", "OUTPUT", "WETNESS"),
        stem="rain",
        saved_as={"CATCHMENT_RASTER": "catchment"},
    ),
)
