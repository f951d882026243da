"""A map's score against mapped landslides."""

from __future__ import annotations

from ..output.wording import finite
from .declaration import REPORT, Declaration, Outcome, Output, Task
from .ground_inputs import GROUND, TERRAIN
from .inputs import Choice, Raster
from .landslides import LANDSLIDE_FIELDS, LANDSLIDES, SAVED_AS, SCORES, inventory_source, read_inventory
from .run import Run


def _score(run: Run) -> Outcome:
    from ..region.validation.report import summary, write_report
    from ..region.validation.scores import model_hazard, raster_hazard, validate

    inventory_source(run)
    if run["MAP"]:
        with run.open_dem() as dem, run.gis.open_raster(run["MAP"]) as raster:
            result = validate(raster_hazard(raster, run["HAZARDOUS"]), read_inventory(run, dem), run.progress)
    else:
        with run.open_ground() as ground:
            result = validate(model_hazard(ground), read_inventory(run, ground.dem), run.progress)
    write_report(run.paths["OUTPUT"], result)
    scores = {"roc_area": finite(result.skill.roc_area), "slope_roc_area": finite(result.slope_skill.roc_area)}
    return Outcome(summary(result), result.loading, scores, warnings=result.warnings, accounts=result.accounts)


DECLARATION = Declaration(
    "validate",
    "Validate against mapped landslides",
    help=(
        "Sets the cells that slid against all the other cells of the study area, and reports the ROC curve and its "
        "area, and the success-rate curve. The same scores for slope alone stand beside them: a map that does not "
        "beat them has added nothing.",
        "It scores the map that you give, or else the infinite-slope FS of the ground model. For a map from another "
        "program, say whether its “low” or its “high” values are the hazardous ones.",
        "Map where slides started, as points or polygons, and not where they ran. The study area is the ground that "
        "was searched for them; without one, the whole DEM counts.",
    ),
    example="--dem dem.tif --map fs.tif --inventory landslides.gpkg --out report.html",
    inputs=(
        *TERRAIN,
        *GROUND,
        Raster("MAP", "Map to score", short="Map", empty="The ground model's FS"),
        Choice(
            "HAZARDOUS",
            "The map's hazardous values",
            default="auto",
            advanced=True,
            short="Hazardous",
            tip="A map from another program does not say",
            words={"auto": "As the map says", "low": "Low values", "high": "High values"},
        ),
        *LANDSLIDES,
    ),
    outputs=(Output("OUTPUT", "Report", REPORT, "report"),),
    function=_score,
    figures=SCORES,
    model_unless="MAP",
    task=Task(
        "Validate",
        "Score the map",
        "Does the map pick out real landslides any better than slope alone does? A short report gives both.",
        fields=(*LANDSLIDE_FIELDS, "MAP", "HAZARDOUS"),
        files={"OUTPUT": "validation.html"},
        saved_as=SAVED_AS,
    ),
)
