"""A DEM's unit is read however it is spelt, and is doubted where reprojecting may have falsified it."""

import numpy as np
import pytest
import rasterio

from headscarp.solver.account import QuestionError
from headscarp.solver.terrain.dem import Dem

FEET_CRS = "EPSG:2927"
GENTLE = np.tile(100.0 + np.arange(8), (8, 1))


@pytest.mark.parametrize(
    ("metres", "tags"),
    [
        (1, ["meters (NAVD88)", "m a.s.l.", "meters above sea level", "m AOD", "masl", "m ü. M.", "in m above datum"]),
        (0.3048, ["feet (NGVD 29)", "international feet", "Foot_US", "Fuß", "Elevation (ft)", "height in feet"]),
        (1000, ["km"]),
    ],
)
def test_a_unit_is_read_in_any_spelling(land, band, metres, tags):
    for tag in tags:
        dem = Dem(land.gis, band("a.tif", GENTLE * (9 if metres < 1 else 1), unit=tag, crs=FEET_CRS))
        assert (dem.z_factor, "raster says" in dem.unit_note) == (pytest.approx(metres, rel=1e-5), True), tag


@pytest.mark.parametrize("tag", ["fathoms", "m x 100", "m s-1", "kPa", "%"])
def test_an_unknown_unit_is_a_question(land, band, tag):
    path = band("a.tif", GENTLE, unit=tag)
    with pytest.raises(QuestionError, match=f'"{tag}"'):
        Dem(land.gis, path)
    assert Dem(land.gis, path, "m").warnings == ()


@pytest.mark.parametrize("tag", ["elevation", "Height above mean sea level", "NAVD88", "undefined", "1"])
def test_a_word_that_is_no_unit_is_only_named(land, band, tag):
    dem = Dem(land.gis, band("a.tif", GENTLE, unit=tag))
    assert (dem.z_factor, dem.warnings, f'"{tag}"' in dem.unit_note) == (1, (), True)


@pytest.mark.parametrize(
    "form",
    [
        {"unit": "ft"},
        {"crs": FEET_CRS},
        {"crs": FEET_CRS, "cell": 10 / 0.3048},
        {"crs": FEET_CRS, "unit": "ft", "cell": 9.9964},
        {"crs": FEET_CRS, "unit": "US survey foot"},
    ],
)
def test_gentle_ground_that_says_feet_is_read_in_feet(either, band, form):
    dem = Dem(either.gis, band("a.tif", 2 * GENTLE, **form))
    assert dem.z_factor == pytest.approx(0.3048, rel=1e-5)
    assert "plausible in metres too" in dem.warnings[0]


@pytest.mark.parametrize("form", [{"crs": FEET_CRS, "cell": 9.9964}, {"unit": "US survey foot", "cell": 9.9964}])
def test_feet_with_the_marks_of_a_reprojection_are_a_question(either, band, form):
    path = band("a.tif", 2 * GENTLE, **form)
    with pytest.raises(
        QuestionError, match=r"a\.tif.*In metres, .* \d+°.*feet, .* \d+°.*dock.*Z_UNIT.*--z-unit"
    ) as asked:
        Dem(either.gis, path)
    assert (asked.value.role, asked.value.candidates[0]) == ("z_unit", "m")
    for unit in asked.value.candidates:
        assert Dem(either.gis, path, unit).z_unit == unit
    assert Dem(either.gis, band("high.tif", GENTLE + 9000, **form)).warnings == ()


@pytest.mark.parametrize("form", [{"crs": FEET_CRS, "unit": "ft"}, {"crs": f"{FEET_CRS}+6360"}])
def test_feet_on_which_the_crs_and_the_band_agree_are_read(land, band, form):
    dem = Dem(land.gis, band("a.tif", GENTLE, **form))
    assert (dem.z_factor, dem.warnings) == (pytest.approx(0.3048, rel=1e-5), ())


def test_a_quarry_does_not_pass_for_feet_once_it_has_been_reprojected(land, band):
    quarry = np.tile(np.clip(20.0 * (np.arange(30) - 10), 0, 160) + 300, (8, 1))
    assert Dem(land.gis, band("a.tif", quarry, unit="ft")).z_unit == "ft"
    with pytest.raises(QuestionError):
        Dem(land.gis, band("b.tif", quarry, unit="foot", cell=9.9964))


@pytest.mark.parametrize(("crs", "unit"), [("EPSG:32610+5703", "ft"), (f"{FEET_CRS}+6360", "m")])
def test_a_band_that_contradicts_its_vertical_crs_is_a_question(land, band, crs, unit):
    with pytest.raises(QuestionError, match="but its vertical CRS is in"):
        Dem(land.gis, band("a.tif", 20 * GENTLE, unit=unit, crs=crs))


@pytest.mark.parametrize(
    ("plan", "z", "metres"),
    [("METERS", "FEET", 0.3048), ("FEET", "METERS", 1), ("METERS", "NO", 1), ("METERS", "100", 0.01)],
)
def test_zunits_of_an_arcinfo_projection(either, tmp_path, plan, z, metres):
    (tmp_path / "a.asc").write_text("ncols 2\nnrows 2\nxllcorner 500000\nyllcorner 500000\ncellsize 10\n1 2\n1 2\n")
    (tmp_path / "a.prj").write_text(f"Projection UTM\nZone 10\nDatum NAD83\nZunits {z}\nUnits {plan}\nParameters\n")
    dem = Dem(either.gis, tmp_path / "a.asc")
    assert (dem.z_factor, dem.warnings) == (pytest.approx(metres), ())


def test_a_scaled_minus_9999_is_a_void_only_behind_a_wall(land, band):
    stored = np.tile(-9999 + 100 * np.arange(-5, 25), (30, 1))
    holed = stored + 15_000
    holed[10:20, 10:20] = -9999
    for values, voids in ((stored, 0), (holed, 100)):
        with rasterio.open(path := band("a.tif", values, "int16"), "r+") as raster:
            raster.scales, raster.offsets = [0.01], [600]
        assert np.isnan(Dem(land.gis, path).read()).sum() == voids


def test_a_crs_does_not_georeference_a_grid(land, band):
    with pytest.warns(rasterio.errors.NotGeoreferencedWarning):
        path = band("a.tif", GENTLE, transform=None)
    assert "not georeferenced" in Dem(land.gis, path).warnings[0]
