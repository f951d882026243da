"""The inputs that give mapped landslides, and the scores of a map against them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import InputError
from ..terrain.dem import Dem
from .inputs import Raster, Text, Vector
from .run import Run

if TYPE_CHECKING:
    from ..region.validation.inventory import Inventory

LANDSLIDES = (
    Vector(
        "INVENTORY",
        "Mapped landslides: points, polygons or a table with coordinates",
        short="Landslides",
        tip="Where slides started",
        empty="Choose a layer",
        shapes=("point", "polygon", "table", "raster"),
    ),
    Raster("INVENTORY_RASTER", "Mapped landslides, as a raster", advanced=True),
    Text(
        "INVENTORY_SLIDES",
        "Which of them are landslides",
        advanced=True,
        short="Which slid",
        tip="Where the layer also holds stable places: FIELD=VALUE, a raster's value, or “all”",
        empty="As the layer says",
    ),
    Vector("STUDY_AREA", "Study area", tip="The ground searched for them", empty="The whole DEM", shapes=("polygon",)),
)
LANDSLIDE_FIELDS = ("INVENTORY", "INVENTORY_SLIDES", "STUDY_AREA")
SAVED_AS = {"INVENTORY_SLIDES": "slides"}
SCORES = {"ROC_AREA": "ROC area", "SLOPE_ROC_AREA": "ROC area of slope alone"}


def inventory_source(run: Run) -> str:
    """That of the one layer of landslides."""
    names = ("INVENTORY", "INVENTORY_RASTER")
    given: list[str] = [run[name] for name in names if run[name]]
    if len(given) != 1:
        refusal = run.tr("Choose one layer of mapped landslides, as {}.")
        raise InputError(refusal.format(run.tr(" or ").join(run.any_of(*names))))
    return given[0]


def read_inventory(run: Run, dem: Dem) -> Inventory:
    """The landslides, on the DEM."""
    from ..region.validation.inventory import Inventory

    return Inventory(dem, inventory_source(run), run["STUDY_AREA"], run["INVENTORY_SLIDES"] or "")
