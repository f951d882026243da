"""A map's classes as polygons."""

from __future__ import annotations

from dataclasses import asdict

from ..account import percentage
from .declaration import CSV, GEOPACKAGE, Declaration, Outcome, Output, Task
from .inputs import Choice, Number, Numbers, Raster
from .run import Run


def _zone(run: Run) -> Outcome:
    from ..region.zoning.zones import memory_note, write_zones

    with run.gis.open_raster(run["MAP"]) as raster:
        run.announce(memory_note(raster.grid.width * raster.grid.height))
    zoning = write_zones(
        run.gis,
        run["MAP"],
        run.paths["OUTPUT"],
        kind=run["KIND"],
        breaks=run["BREAKS"] or (),
        least_area=run["MIN_AREA"],
        table_path=run.paths.get("TABLE"),
        progress=run.progress,
    )
    return Outcome(
        "\n".join(f"{row.label}: {row.area / 1e4:,.2f} ha ({percentage(row.share)})" for row in zoning.table),
        zoning.loading,
        {"classes": [asdict(row) for row in zoning.table]},
        warnings=zoning.warnings,
        accounts=zoning.accounts,
        styles={"OUTPUT": zoning.style},
        titles={"OUTPUT": run.tr("Zones of {map}").format(map=run.gis.label(run["MAP"]))},
    )


DECLARATION = Declaration(
    "zones",
    "Hazard zones",
    help=(
        "Turns a map of FS or of probability into polygons, one for each patch of a class, with a table of area by "
        "class. The GeoPackage holds the layers “zones”, “areas” and “inputs”. Areas are on plan, in m².",
        "Breaks are rising numbers with decimal points, such as “1, 1.25, 1.5”. A value on a break is in the class "
        "below. Left empty, they are those of the map's own legend.",
        "A patch under the least area joins the larger neighbour with which it shares most of its border. That can "
        "hide small unstable patches, so the table also gives each class's area before the merging.",
    ),
    example="--map fs.tif --breaks 1 1.25 1.5 --out zones.gpkg --table areas.csv",
    inputs=(
        Raster("MAP", "Map of FS or probability", required=True, short="Map", empty="Choose a map"),
        Choice(
            "KIND",
            "Kind of map",
            default="auto",
            short="It holds",
            tip="A map from another program does not say",
            words={"auto": "As the map says", "fs": "FS", "probability": "Probability"},
        ),
        Numbers(
            "BREAKS",
            "Breaks between classes",
            short="Breaks",
            tip="Rising numbers, with spaces between them",
            empty="Those of its legend",
        ),
        Number("MIN_AREA", "Least area of a zone", "m²", 1000.0, short="Least area", low=0, decimals=0, step=500),
    ),
    outputs=(
        Output("OUTPUT", "Hazard zones", GEOPACKAGE, "zones", shape="polygon"),
        Output("TABLE", "Area by class", CSV, usual=False),
    ),
    function=_zone,
    task=Task(
        action="Make zones",
        about="Turns a map of FS or probability into polygons, with the area of each class. A patch under the least "
        "area joins its neighbour.",
        outputs=("OUTPUT", "TABLE"),
        files={"OUTPUT": "zones.gpkg", "TABLE": "zones.csv"},
        saved_as={"MIN_AREA": "least_area"},
        takes_map="MAP",
    ),
)
