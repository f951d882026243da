"""Turns each task's settings into work for a background thread."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...solver.account import Account, percentage
from ...solver.errors import InputError
from ...solver.ground.file import write_ground_model
from ...solver.ground.inputs import describe, sources, uncertain_inputs, with_sources
from ...solver.ground.model import GroundModel
from ...solver.progress import Progress, portion
from ...solver.region.calibration import calibrate
from ...solver.region.earthquake import Earthquake
from ...solver.region.infinite_slope import InfiniteSlope
from ...solver.region.inventory import Inventory
from ...solver.region.maps import Analysis, write_maps
from ...solver.region.newmark import REGRESSIONS
from ...solver.region.probability import MOST_RANGES, Probability
from ...solver.region.rain import SteadyRain, with_recharge
from ...solver.region.report import summary, write_report
from ...solver.region.storm import StormMaps
from ...solver.region.validation import model_hazard, raster_hazard, validate
from ...solver.region.zones import memory_note, write_zones
from ...solver.sweep.run import sweep
from ...solver.sweep.settings import SweepFiles, SweepSettings
from ...solver.uncertainty.draws import varying_inputs
from ...ui.translation import tr
from .facts import SECTIONS
from .request import Request


@dataclass(frozen=True)
class Outcome:
    """What a task found, and its `layers` as (title, path, whether it shows), from the top one down."""

    text: str
    loading: str
    """The water and loads that it used."""
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...]
    layers: tuple[tuple[str, Path, bool], ...] = ()
    report: Path | None = None


Work = Callable[[Progress], Outcome]


def _maps(request: Request, model: GroundModel, analysis: Analysis, stem: str, *names: str) -> Work:
    open_ground, area = request.ground_opener(model), request.area()
    paths = {name: request.path(f"{stem}_{name}.tif") for name in names}

    def work(progress: Progress) -> Outcome:
        with open_ground(progress) as ground:
            done = write_maps(ground, analysis, paths, area=area, progress=progress)
        layers = tuple((analysis.maps[name].title, path, name == names[0]) for name, path in paths.items())
        found = [tr("{count:,} cells were mapped.").format(count=done.cells), done.counted_text]
        if done.failing is not None:
            found.insert(
                1,
                tr("{title}: below 1 in {share} of them.").format(
                    title=analysis.maps["fs"].title, share=percentage(done.failing)
                ),
            )
        return Outcome(" ".join(found), done.loading, done.warnings, done.accounts, layers)

    return work


def _infinite_slope(request: Request) -> Work:
    names = ("fs", "depth") if len(request.model.layers) > 2 else ("fs",)
    return _maps(request, request.model, InfiniteSlope(), "infinite_slope", *names)


def _steady_rain(request: Request) -> Work:
    rates = request.values["recharge"], request.values["transmissivity"]
    model = with_recharge(request.model, *rates, request.raster("catchment"))
    return _maps(request, model, SteadyRain(), "rain", "recharge_class", "critical_recharge", "fs", "wetness")


def _storm(request: Request) -> Work:
    if request.model.storm is None:
        raise InputError(tr("There is no storm. Add its periods of rain on the Ground page."))
    return _maps(request, request.model, StormMaps(request.values["hour"]), "storm", *StormMaps.maps)


def _earthquake(request: Request) -> Work:
    pga = request.raster("pga_raster") or request.values["pga"]
    if pga is None:
        raise InputError(tr("Give the PGA, as a number or as a raster."))
    regression = request.values["regression"]
    needs = REGRESSIONS[regression].needs
    shaking = Earthquake(pga, regression, **({needs: request.values[needs]} if needs else {}))
    return _maps(request, request.model, shaking, "earthquake", "displacement", "yield_acceleration", "fs")


def _probability(request: Request) -> Work:
    count = len(varying_inputs(request.model))
    bounded = all(None not in (value.low, value.high) for value in uncertain_inputs(request.model).values())
    names = ("probability", "mean_fs", *(["index"] if bounded and count <= MOST_RANGES else []))
    analysis = Probability(int(request.values["draws"]), int(request.values["seed"]))
    return _maps(request, request.model, analysis, "draws", *names)


def _sweep(request: Request) -> Work:
    open_ground, values = request.ground_opener(request.model), request.values
    request.reads.add(SECTIONS)
    files = SweepFiles.beside(request.path("sweep.tif"), values["combined"])
    settings = SweepSettings(values["spacing"], values["min_depth"], values["method"])
    shown = (files.slides, files.combined or files.fs)

    def work(progress: Progress) -> Outcome:
        with open_ground(progress) as ground:
            done = sweep(ground, files, settings, progress)
        found = tr("{count:,} sections. Least FS: {fs}.").format(count=done.sections, fs=done.least_text)
        layers = tuple((title, path, path in shown) for title, path in reversed(files.titled()))
        return Outcome(" ".join([found, *done.notes]), done.loading, done.warnings, ground.accounts, layers)

    return work


def _zones(request: Request) -> Work:
    source, layer = request.source("map", tr("Choose the map to turn into zones.")) or "", request.values["map"]
    settings = {name: request.values[name] for name in ("kind", "breaks", "least_area")}
    path, table = request.path("zones.gpkg"), request.path("zones.csv")
    title = tr("Zones of {map}").format(map=request.layer_name("map"))
    request.notes += (memory_note(layer.width() * layer.height()),)

    def work(progress: Progress) -> Outcome:
        zoning = write_zones(request.gis, source, path, **settings, table_path=table, progress=progress)
        rows = (f"{row.label}: {row.area / 1e4:,.2f} ha ({percentage(row.share)})" for row in zoning.table)
        return Outcome("\n".join(rows), zoning.loading, zoning.warnings, zoning.accounts, ((title, path, True),))

    return work


def _slides(request: Request) -> tuple[str, str | None, str]:
    source = request.source("inventory", tr("Choose the layer of mapped landslides.")) or ""
    return source, request.source("study_area"), request.values["slides"]


def _validate(request: Request) -> Work:
    slides, source, open_dem = _slides(request), request.source("map"), request.dem_opener()
    open_ground = None if source else request.ground_opener(request.model)
    report = request.path("validation.html")

    def work(progress: Progress) -> Outcome:
        if open_ground:
            with open_ground(progress) as ground:
                result = validate(model_hazard(ground), Inventory(ground.dem, *slides), progress)
        else:
            with open_dem() as dem, request.gis.open_raster(source or "") as raster:
                result = validate(raster_hazard(raster, request.values["hazardous"]), Inventory(dem, *slides), progress)
        write_report(report, result)
        return Outcome(summary(result), result.loading, result.warnings, result.accounts, report=report)

    return work


def _calibrate(request: Request) -> Work:
    slides, open_ground, files = _slides(request), request.ground_opener(request.model), {}
    if not request.values["ranges"]:
        raise InputError(tr("Give at least one input a least and a greatest value."))
    fs, report, saved = map(request.path, ("calibrated.tif", "calibration.html", "calibrated.json"))
    for source in sources(request.model):
        # A model that reads a layer with no file of its own cannot be saved, but its values are still reported.
        with suppress(InputError):
            files[source] = request.gis.file_source(source)

    def work(progress: Progress) -> Outcome:
        with open_ground(progress) as ground:
            inventory = Inventory(ground.dem, *slides)
            fit = calibrate(ground, inventory, request.values["ranges"], progress=portion(progress, 0, 0.9))
            write_maps(ground.with_model(fit.model), InfiniteSlope(), {"fs": fs}, progress=portion(progress, 0.9, 1))
        write_report(report, fit)
        values = ", ".join(f"{describe(name)} {value:g}" for name, value in fit.values.items())
        found = [summary(fit), tr("Fitted: {values}.").format(values=values)]
        if set(sources(fit.model)) <= set(files):
            write_ground_model(saved, with_sources(fit.model, files.__getitem__))
            found.append(tr("The model is saved as {name}, beside the map.").format(name=saved.name))
        layers = ((tr("Calibrated FS"), fs, True),)
        return Outcome(" ".join(found), fit.loading, fit.warnings, fit.accounts, layers, report)

    return work


WORK: dict[str, Callable[[Request], Work]] = {
    "infinite_slope": _infinite_slope,
    "steady_rain": _steady_rain,
    "storm": _storm,
    "earthquake": _earthquake,
    "probability": _probability,
    "sweep": _sweep,
    "zones": _zones,
    "validate": _validate,
    "calibrate": _calibrate,
}
