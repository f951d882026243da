"""The least FS in a storm, its time and depth, and the time to failure."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError
from ..region.hazards.storm import StormMaps, with_storm
from ..tables.choices import Choices
from .cell_maps import AREA, AREA_FIELDS, map_cells, map_outputs
from .declaration import Declaration, Outcome, Task
from .ground_inputs import GROUND, TERRAIN, number_or_raster
from .inputs import File, Number, Table, Text
from .run import Run


def _map(run: Run) -> Outcome:
    if run["RAIN_UNIT"] and not run["RAIN_TABLE"]:
        refusal = run.tr("{unit} is the unit of {table}, which is not given. Typed rain is in hours and mm/h.")
        raise InputError(refusal.format(unit=run.spell("RAIN_UNIT"), table=run.spell("RAIN_TABLE")))
    rain = _read_table(run) if run["RAIN_TABLE"] else run["RAIN"] or ()
    model = with_storm(run.model, rain, run.amount("CONDUCTIVITY"), run.amount("DIFFUSIVITY"))
    if model.storm is None:
        places = run.tr(" or ").join([*run.any_of("RAIN", "RAIN_TABLE"), run.tr("the ground model")])
        raise InputError(run.tr("There is no storm. Give its periods of rain in {}.").format(places))
    return map_cells(run, StormMaps(run["HOUR"]), model)


def _read_table(run: Run) -> Sequence[tuple[float, float]]:
    """A blank leaves the choice to the reader, and "none" leaves a role without a column."""
    from ..tables.rain.rain_table import read_rain

    if run["RAIN"]:
        raise InputError(run.tr("Give either periods of rain or a rain table, and not both."))
    rows = [*(run["RAIN_ROLES"] or ()), ("rain", run["RAIN_COLUMN"], run["RAIN_UNIT"])]
    choices = Choices(
        {role.casefold(): "" if column == "none" else column for role, column, _ in rows if column},
        {role.casefold(): unit for role, _, unit in rows if unit},
        run["RAIN_SHEET"] or "",
        run["RAIN_ENCODING"] or "",
    )
    table = read_rain(run["RAIN_TABLE"], choices)
    run.read([table.account], table.warnings)
    return table.periods


DECLARATION = Declaration(
    "storm",
    "Storm: least FS and time to failure",
    help=(
        "Lets a storm soak in, on top of the ground model's water, by Iverson's solution for saturated soil as in "
        "TRIGRS. Type the periods of rain, or give a table of them, or leave both empty to use the model's own storm. "
        "Rain beyond the soil's conductivity runs off.",
        "The FS is the least over depth and over time, which can come after the rain has stopped. Times are hours from "
        "the start of the storm. The time to failure is 0 where the FS is below 1 before the rain, and NoData where it "
        "never is.",
        "The run says what was read from a table. Where the table leaves a column or a unit open, it stops and asks. "
        "Answer in the advanced inputs.",
        "The conductivity and the diffusivity, where given here, hold for every soil.",
    ),
    example="--dem dem.tif --model ground.json --rain 12 5 --rain 3 25 --conductivity 1e-5 --diffusivity 2e-4 "
    "--out fs.tif",
    inputs=(
        *TERRAIN,
        *GROUND,
        Table(
            "RAIN",
            "Periods of rain",
            columns=(
                Number("HOURS", "Duration", "h", required=True),
                Number("MM/H", "Intensity", "mm/h", required=True),
            ),
        ),
        File("RAIN_TABLE", "Rain table (CSV or workbook)"),
        Text("RAIN_COLUMN", "The table's column of rain", advanced=True),
        Text("RAIN_UNIT", "That column's unit, such as mm, in or mm/h", advanced=True),
        Text("RAIN_SHEET", "The workbook's sheet", advanced=True),
        Text("RAIN_ENCODING", "The table's encoding", advanced=True),
        Table(
            "RAIN_ROLES",
            "The table's other columns and units",
            advanced=True,
            columns=(Text("ROLE", "Role", required=True), Text("COLUMN", "Column"), Text("UNIT", "Unit")),
        ),
        *number_or_raster(Number("CONDUCTIVITY", "Conductivity", "m/s", decimals=10)),
        *number_or_raster(Number("DIFFUSIVITY", "Diffusivity", "m²/s", decimals=10)),
        Number(
            "HOUR",
            "Map this hour, and not the worst",
            "h",
            advanced=True,
            short="Moment",
            tip="The time from the start of the storm",
            empty="The worst",
            low=0,
            most=1e6,
            decimals=1,
        ),
        *AREA,
    ),
    outputs=map_outputs(StormMaps, "fs", "failure_time", "time", "depth", on_request=["time", "depth"]),
    function=_map,
    on_cluster=True,
    task=Task(
        "Storm",
        "Map the storm",
        "How low does the FS fall in a storm, and when? Type the storm or read a rain table on the Ground page, and "
        "give each soil a conductivity and a diffusivity there. The worst moment can come after the rain.",
        fields=("HOUR", *AREA_FIELDS),
        outputs=("OUTPUT", "DEPTH", "TIME", "FAILURE_TIME"),
        offers_map=True,
    ),
)
