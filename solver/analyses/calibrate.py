"""The values of a ground model's inputs that best fit mapped landslides."""

from __future__ import annotations

from pathlib import Path

from ..errors import InputError
from ..ground.model.file import write_ground_model
from ..ground.model.inputs import describe, sources, with_sources
from ..output.styles import raster_style
from ..output.wording import finite
from ..progress import portion
from ..region.hazards.infinite_slope import InfiniteSlope
from ..region.hazards.rain import with_recharge
from ..region.mapping.maps import write_maps
from .declaration import JSON, REPORT, Declaration, Outcome, Output, Task
from .draw_inputs import SEED, rows_by_input
from .ground_inputs import GROUND, TERRAIN
from .inputs import Number, Ranges, Text
from .landslides import LANDSLIDE_FIELDS, LANDSLIDES, SAVED_AS, SCORES, inventory_source, read_inventory
from .run import Run


def _fit(run: Run) -> Outcome:
    from ..region.validation.calibration import calibrate
    from ..region.validation.report import summary, write_report

    inventory_source(run)
    rain = run["RECHARGE"], run["TRANSMISSIVITY"]
    model, files = run.model if rain == (None, None) else with_recharge(run.model, *rain), _model_files(run)
    ranges = {name: (low, high) for name, (low, high) in rows_by_input(run, "RANGES", model).items()}
    counts = {name.lower(): run[name] for name in ("TRIALS", "FOLDS", "SEED")}
    with run.open_ground(model) as ground:
        inventory = read_inventory(run, ground.dem)
        fit = calibrate(ground, inventory, ranges, **counts, progress=portion(run.progress, 0, 0.9))
        fitted, paths = ground.with_model(fit.model), {"fs": run.paths["OUTPUT"]}
        write_maps(fitted, InfiniteSlope(), paths, progress=portion(run.progress, 0.9, 1))
    write_report(run.paths["REPORT"], fit)
    values = ", ".join(f"{describe(name)} {value:g}" for name, value in fit.values.items())
    notes = []
    if saved := run.paths.get("FITTED_MODEL"):
        write_ground_model(saved, with_sources(fit.model, files.__getitem__))
        notes.append(run.tr("The model is saved as {name}.").format(name=Path(saved).name))
    return Outcome(
        f"{summary(fit)} {run.tr('Fitted: {values}.').format(values=values)}",
        fit.loading,
        {"roc_area": finite(fit.roc_area), "slope_roc_area": finite(fit.slope_roc_area), "values": dict(fit.values)},
        notes,
        fit.warnings,
        fit.accounts,
    )


def _model_files(run: Run) -> dict[str, str]:
    """The file behind each source of the model. A model that reads a layer with none cannot be saved."""
    try:
        return {source: getattr(run.gis, "file_source", str)(source) for source in sources(run.model)}
    except InputError:
        run.leave_out("FITTED_MODEL")
        if "FITTED_MODEL" in run.paths:
            raise
        return {}


DECLARATION = Declaration(
    "calibrate",
    "Calibrate against mapped landslides",
    help=(
        "Tries sets of values within your ranges, and keeps the one whose infinite-slope FS best picks out the mapped "
        "landslides. Name an input as “cohesion” or “recharge”, or in full as “materials.till.cohesion”. With no "
        "rows, the ground model's own ranges are used. A recharge and a transmissivity put steady rain in the place "
        "of the model's water, so that its recharge can be fitted.",
        "The score is by spatial cross-validation: each district is scored with the values that fit the other "
        "districts best. Slope alone is scored on the same districts.",
        "The fit ranks cells, and many sets of values rank them alike. Do not read the values as measured properties "
        "of the soil.",
    ),
    example="--dem dem.tif --model ground.json --inventory landslides.gpkg --ranges cohesion 0 10 "
    "--ranges friction_angle 25 45 --out fs.tif --fitted-model fitted.json",
    inputs=(
        *TERRAIN,
        *GROUND,
        *LANDSLIDES,
        Ranges(
            "RANGES",
            "Inputs to fit",
            tip="An input with no range keeps its value",
            columns=(
                Text("INPUT", "Input", required=True),
                Number("LEAST", "Least", required=True),
                Number("GREATEST", "Greatest", required=True),
            ),
        ),
        Number("RECHARGE", "Steady rain: recharge", "mm/day"),
        Number("TRANSMISSIVITY", "Steady rain: transmissivity", "m²/day"),
        Number("TRIALS", "Sets of values to try", default=500, advanced=True, low=1, whole=True),
        Number("FOLDS", "Districts", default=5, advanced=True, low=2, whole=True),
        SEED,
    ),
    outputs=(
        Output("OUTPUT", "Calibrated FS", called="fs", style=raster_style()),
        Output("REPORT", "Report", REPORT, required=True),
        Output("FITTED_MODEL", "Calibrated ground model", JSON, usual=False),
    ),
    function=_fit,
    figures=SCORES,
    task=Task(
        "Calibrate",
        "Fit to the landslides",
        "Finds the values, within your ranges, whose FS map best picks out real landslides, and scores it on districts "
        "held out of the fit. The Ground page is not changed: the fitted model is saved beside the map.",
        fields=(*LANDSLIDE_FIELDS, "RANGES"),
        outputs=("OUTPUT", "REPORT", "FITTED_MODEL"),
        stem="calibrated",
        files={"OUTPUT": "calibrated.tif", "REPORT": "calibration.html", "FITTED_MODEL": "calibrated.json"},
        saved_as=SAVED_AS,
        offers_map=True,
    ),
)
