"""The pseudo-static FS, the yield acceleration and Newmark's displacement."""

from __future__ import annotations

from dataclasses import replace

from ..errors import InputError
from ..region.hazards.earthquake import Earthquake
from ..region.hazards.newmark import REGRESSIONS
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .ground_inputs import GROUND, KH, TERRAIN, number_or_raster
from .inputs import Choice, Number
from .run import Run


def _map(run: Run) -> Outcome:
    pga, arias, pgv = map(run.amount, ("PGA", "ARIAS", "PGV"))
    if pga is None:
        raise InputError(run.tr("Give the PGA, as a number or as a raster."))
    model = run.model if run["KH"] is None else replace(run.model, kh=run["KH"])
    return map_cells(run, Earthquake(pga, run["REGRESSION"], run["MAGNITUDE"], arias, pgv), model)


def _measure(name: str, label: str, unit: str, tip: str, most: float, decimals: int) -> Number:
    """One that only some regressions take."""
    taking = (word for word, regression in REGRESSIONS.items() if regression.needs == name.lower())
    return Number(name, label, unit, tip=tip, needs=("REGRESSION", *taking), low=0, most=most, decimals=decimals)


DECLARATION = Declaration(
    "earthquake",
    "Earthquake: FS and Newmark displacement",
    help=(
        "Shakes the infinite slope. The pseudo-static FS takes the seismic coefficient kh given here, or else the "
        "ground model's, or else half the peak ground acceleration (PGA). The yield acceleration is the kh that gives "
        "an FS of 1.",
        "The displacement is the median of a regression for a rigid sliding block. “jibson_pga” needs the PGA alone, "
        "“jibson_magnitude” the magnitude too, “jibson_arias” the Arias intensity, and “saygili_rathje” the peak "
        "ground velocity (PGV). It is −1 where the slope fails with no shaking.",
        "Liquefaction, loss of strength and amplification on ridges are not modelled.",
    ),
    example="--dem dem.tif --model ground.json --pga 0.4 --out fs.tif --displacement moved.tif",
    inputs=(
        *TERRAIN,
        *GROUND,
        *number_or_raster(Number("PGA", "PGA", "g", tip="The peak ground acceleration", low=0, most=5)),
        KH,
        Choice(
            "REGRESSION",
            "Regression",
            default="jibson_pga",
            tip="Each needs the measures that it names",
            words={word: regression.label for word, regression in REGRESSIONS.items()},
        ),
        _measure("MAGNITUDE", "Magnitude", "", "The moment magnitude", 10, 1),
        *number_or_raster(_measure("ARIAS", "Arias intensity", "m/s", "", 100, 2)),
        *number_or_raster(_measure("PGV", "PGV", "cm/s", "The peak ground velocity", 1000, 1)),
        *AREA,
    ),
    outputs=map_outputs(Earthquake),
    function=_map,
    on_cluster=True,
    task=Task(
        "Earthquake",
        "Map the earthquake",
        "How far would slopes move in an earthquake? This maps Newmark's displacement, the yield acceleration, and the "
        "pseudo-static FS with the Ground page's seismic coefficient, or else half the PGA.",
        fields=("PGA", "PGA_RASTER", "PGA_UNIT", "REGRESSION", "MAGNITUDE", "ARIAS", "PGV", *AREA_FIELDS),
        outputs=("DISPLACEMENT", "YIELD_ACCELERATION", "OUTPUT"),
        saved_as={"PGA_UNIT": "pga_raster_unit"},
    ),
)
