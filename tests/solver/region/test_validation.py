from pathlib import Path

import matplotlib
import numpy as np
import pytest
from shapely.geometry import LineString, Point, box

from headscarp.solver.errors import InputError
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.hazards.rain import with_recharge
from headscarp.solver.region.validation.calibration import calibrate
from headscarp.solver.region.validation.cross_validation import SpatialFolds
from headscarp.solver.region.validation.inventory import Inventory
from headscarp.solver.region.validation.report import write_report
from headscarp.solver.region.validation.scores import model_hazard, raster_hazard, validate

SOIL = {"unit_weight": 18, "cohesion": 5, "friction_angle": 33}
RAIN = {"recharge": 50, "transmissivity": 50}
RANGES = {"cohesion": (0, 10), "friction_angle": (25, 45), "recharge": (1, 500)}


@pytest.fixture
def real(site, shared):
    def load(name):
        folder = shared / "data/inventory" / name
        ground = site.ground(folder / "dem.tif", site.model(SOIL, 1.5, water=RAIN))
        study_area = next((str(path) for path in folder.glob("study_area.*")), None)
        return ground, Inventory(ground.dem, str(next(folder.glob("landslides.*"))), study_area)

    return load


def points_at(site, cells):
    return site.layer([Point(site.west + 10 * column + 5, site.north - 10 * row - 5) for row, column in cells])


@pytest.mark.parametrize(
    ("name", "slides", "others", "slope", "wet"),
    [("ecuador", 175, 95610, 0.741, 0.698), ("scottsburg", 72, 43133, 0.579, 0.728)],
)
def test_the_reference_scores(real, name, slides, others, slope, wet):
    ground, inventory = real(name)
    found = validate(model_hazard(ground), inventory)
    assert (found.skill.slide_cells, found.skill.other_cells) == (slides, others)
    assert (found.slope_skill.roc_area, found.skill.roc_area) == pytest.approx((slope, wet), abs=0.005)


@pytest.mark.parametrize(("name", "least"), [("ecuador", 0.73), ("scottsburg", 0.72)])
def test_the_calibrated_map_on_held_out_ground(real, name, least):
    assert calibrate(*real(name), RANGES).roc_area >= least


def test_calibration_finds_the_rain_that_made_the_slides(site):
    dem, model = site.hills(), site.model(SOIL, water=RAIN)
    fs = site.maps(InfiniteSlope(), dem, with_recharge(model, 80.0)).fs
    slid = np.argwhere(fs < np.nanpercentile(fs, 3))
    with site.ground(dem, model) as ground:
        fit = calibrate(ground, Inventory(ground.dem, points_at(site, slid)), {"recharge": (1, 1000)}, trials=200)
    assert fit.model.water.recharge == pytest.approx(80, rel=0.05)
    assert fit.roc_area > 0.999 > fit.slope_roc_area
    write_report(path := site.path(".html"), fit)
    assert "water.recharge" in Path(path).read_text(encoding="utf-8")


def test_slides_on_ground_that_the_map_calls_stable_get_a_warning(site):
    with site.ground(site.plane(15), site.model()) as ground:
        found = validate(model_hazard(ground), Inventory(ground.dem, points_at(site, [(2, 2)])))
    assert any("1 or more in 100% of the cells that slid" in warning for warning in found.warnings)


def test_luck_in_the_fit_does_not_reach_the_held_out_score():
    random = np.random.default_rng(0)
    folds = SpatialFolds(random.uniform(0, 1000, (1100, 2)), 100, 5, 0)
    by_trial = np.array([folds.wins(random.random(1100)) for _ in range(300)])
    assert by_trial[folds.best_overall(by_trial), 0].sum() / (100 * 1000) > 0.57
    assert folds.held_out(by_trial, folds.best_in_training(by_trial)) < 0.54


def test_the_users_matplotlib_settings_do_not_change_the_report(site):
    slides = site.layer([box(site.west + 100, site.north - 140, site.west + 130, site.north - 100)])
    with site.ground(site.hills(), site.model()) as ground:
        scores = validate(model_hazard(ground), Inventory(ground.dem, slides))
    write_report(plain := site.folder / "plain.html", scores)
    users = {"savefig.bbox": "tight", "text.usetex": True, "font.size": 30.0, "axes.grid": True}
    with matplotlib.rc_context(users):
        write_report(styled := site.folder / "styled.html", scores)
        assert {key: matplotlib.rcParams[key] for key in users} == users
    assert styled.read_bytes() == plain.read_bytes()


def test_polygons_a_written_map_and_the_report(site):
    dem, model = site.hills(), site.model()
    west, north = site.west, site.north
    shapes = [
        box(west + 100, north - 140, west + 130, north - 100),
        box(west + 501, north - 503, west + 503, north - 501),
    ]
    slides = site.layer([*shapes, Point(0, 0), LineString([(0, 0), (1, 1)])])
    odd_name = site.folder / "a<b>&.tif"
    site.maps(InfiniteSlope(), dem, model).paths["fs"].rename(odd_name)
    with site.ground(dem, model) as ground, site.gis.open_raster(odd_name) as raster:
        inventory = Inventory(ground.dem, slides)
        direct, written = validate(model_hazard(ground), inventory), validate(raster_hazard(raster), inventory)
        backwards = validate(raster_hazard(raster, "high"), inventory)
    assert direct.skill.slide_cells == 13
    assert (written.skill.roc_area, written.failing) == (direct.skill.roc_area, direct.failing)
    assert backwards.skill.roc_area == pytest.approx(1 - direct.skill.roc_area)
    write_report(path := site.path(".html"), written)
    report = Path(path).read_text(encoding="utf-8")
    assert all(
        words in report for words in ("Slope alone", "a&lt;b&gt;&amp;", "1 of the 3 landslides", "neither points")
    )


def test_refusals(site):
    with site.ground(site.hills(), site.model()) as ground:
        with pytest.raises(InputError, match="Check its CRS"):
            validate(model_hazard(ground), Inventory(ground.dem, site.layer([Point(0, 0)])))
        with pytest.raises(InputError, match="hazardous"):
            raster_hazard(ground.dem.raster)
        few = Inventory(ground.dem, points_at(site, [(5, 5), (9, 9)]))
        with pytest.raises(InputError, match="nothing to calibrate"):
            calibrate(ground, few)
        with pytest.raises(InputError, match="at least 10 cells"):
            calibrate(ground, few, {"cohesion": (0, 5)})
