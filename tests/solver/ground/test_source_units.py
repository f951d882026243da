"""A raster or a field gives the same input in whatever unit it says, or is said, to be. Else there is a question."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import Point, box

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.ground.model.file import model_from_json, model_to_json
from headscarp.solver.ground.model.inputs import value_fields
from headscarp.solver.ground.model.measures import MEASURES
from headscarp.solver.ground.model.values import PointValue, PolygonValue, RasterValue
from headscarp.solver.tables.amounts import converts

RAMP = np.tile(np.linspace(1, 2, 10), (6, 1))
"""On the cells of the `land` fixture's DEM at 10 m."""
HALVES = [box(0, 0, 50, 60), box(50, 0, 100, 60)]


def read(land, value, name, cell=10.0):
    """The input under each cell, with its source's warnings and account as text."""
    with land.ground(land.dem(cell=cell)) as ground:
        amount = ground.amount(value, ground.dem.cells(ground.dem.grid.whole), name)
        field = ground.field(value, name)
        return amount, " ".join((*field.warnings, *ground.warnings)), str(field.accounts[0])


def test_every_input_has_a_measure_whose_units_convert():
    from headscarp.solver.ground.model import description as model

    parts = [part for part in vars(model).values() if hasattr(part, "__dataclass_fields__")]
    assert {key for part in parts for key in value_fields(part)} <= set(MEASURES)
    assert all(converts(unit, measure.unit) for measure in MEASURES.values() for unit in measure.units)


@pytest.mark.parametrize(
    ("name", "unit", "stored", "expected"),
    [
        ("water.recharge", "m", 0.05, 50),
        ("water.recharge", "mm", 50, 50),
        ("water.recharge", "kg m-2 s-1", 1e-3, 86.4),
        ("water.recharge", "mm/yr", 3652.5, 10),
        ("water.transmissivity", "m2 s-1", 1e-3, 86.4),
        ("materials.soil.conductivity", "cm/s", 1e-3, 1e-5),
        ("materials.soil.conductivity", "m/h", 0.036, 1e-5),
        ("materials.soil.cohesion", "Pa", 4000, 4),
        ("materials.soil.unit_weight", "g/cm3", 1, 9.81),
        ("materials.soil.friction_angle", "radians", np.pi / 9, 20),
        ("layers.1.top.depth", "centimeters", 80, 0.8),
        ("layers.1.top.elevation", "ft", 100, 30.48),
        ("water.saturation", "%", 50, 0.5),
        ("kh", "1", 0.1, 0.1),
        ("pga", "%g", 20, 0.2),
    ],
)
def test_a_band_s_unit_is_converted_and_raises_no_doubt(land, band, name, unit, stored, expected):
    amount, warnings, account = read(land, RasterValue(band("a.tif", stored * RAMP, unit=unit)), name)
    np.testing.assert_allclose(amount, expected * RAMP, rtol=1e-6)
    assert (warnings, "as the band says" in account) == ("", True)


def test_a_named_unit_beats_the_band_s_and_is_kept_in_the_file(either, band):
    value = {"raster": band("a.tif", 100 * RAMP, tags={"units": "mm"}), "unit": "cm"}
    model = either.model(depth=value)
    assert model_to_json(model)["layers"][1]["top"]["depth"] == value
    assert model_from_json(model_to_json(model)) == model
    amount, _, account = read(either, model.layers[1].top.depth, "depth")
    np.testing.assert_allclose(amount, RAMP, rtol=1e-6)
    assert account.startswith(
        "a.tif: Depth from 10 by 6 cells, in cm, as the user says: 100 to 200 cm, which is 1 to 2 m."
    )


def test_logarithms_are_undone_before_they_are_interpolated(land, band):
    plain, _, _ = read(land, RasterValue(band("a.tif", 0.2 * RAMP)), "pga", cell=2.0)
    logs, _, _ = read(land, RasterValue(band("b.tif", np.log(0.2 * RAMP)), "ln(g)"), "pga", cell=2.0)
    np.testing.assert_allclose(logs, plain, rtol=1e-6)


@pytest.mark.parametrize(("declared", "named"), [("kPa", ""), ("furlongs", ""), ("m", "kPa"), (None, "log(m)")])
def test_a_unit_of_something_else_is_a_question(land, band, declared, named):
    with pytest.raises(QuestionError, match=r"a\.tif.*no known unit of depth.*Name its unit") as asked:
        land.ground(depth={"raster": band("a.tif", RAMP, unit=declared), "unit": named})
    assert (asked.value.role, asked.value.candidates[:2]) == ("unit", ("m", "cm"))


def test_the_unit_of_a_vertical_crs_is_that_of_levels_alone(either, band):
    metres, feet = (band(f"{code}.tif", 20 * RAMP, crs=f"EPSG:32610+{code}") for code in (5703, 6360))
    for name in ("materials.soil.cohesion", "water.recharge"):
        np.testing.assert_allclose(read(either, RasterValue(metres), name)[0], 20 * RAMP, rtol=1e-6)
    np.testing.assert_allclose(read(either, RasterValue(feet), "elevation")[0], 20 * RAMP * 1200 / 3937, rtol=1e-6)
    with pytest.raises(QuestionError, match="vertical CRS"):
        read(either, RasterValue(feet), "depth")


@pytest.mark.parametrize(
    ("name", "stored", "guess"),
    [
        ("depth", 80, "cm"),
        ("recharge", 0.05, "m/day"),
        ("recharge", 900, "mm/yr"),
        ("conductivity", 0.02, "cm/s"),
        ("cohesion", 0.05, "MPa"),
        ("cohesion", 200, "psf"),
        ("dip", 0.4, "rad"),
        ("elevation", 200, "ft"),
    ],
)
def test_unlikely_values_with_no_unit_are_doubted_until_it_is_named(land, band, name, stored, guess):
    value = RasterValue(band("a.tif", stored * RAMP))
    assert guess in read(land, value, name)[1].partition("Is it in")[2]
    assert not read(land, replace(value, unit=MEASURES[name].unit), name)[1]


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("recharge", 1e-3 * RAMP, "kg/m²/s"),
        ("conductivity", 3 * RAMP, "m/day"),
        ("pga", 2 * RAMP, "m/s²"),
        ("pga", np.log(0.2 * RAMP), "logarithms"),
        ("saturation", 40 * RAMP, r"a\.tif, read as a ratio"),
    ],
)
def test_values_that_cannot_be_in_our_unit_are_a_question(land, band, name, values, words):
    with pytest.raises(QuestionError, match=words):
        read(land, RasterValue(band("a.tif", values)), name)


@pytest.mark.parametrize(
    ("name", "dtype", "unit", "real", "fill"),
    [
        ("depth", "uint8", None, 2, 255),
        ("depth", "uint8", "cm", 100, 255),
        ("depth", "int8", None, 2, -128),
        ("depth", "float32", None, 2, -999),
        ("cohesion", "int16", None, 4, -1),
        ("pga", "float32", "ln(g)", -1, -99),
        ("friction_angle", "float32", None, 20, 999),
    ],
)
def test_an_undeclared_fill_is_no_data_and_is_not_blended(land, band, name, dtype, unit, real, fill):
    values = np.where(np.arange(10) < 2, fill, real * RAMP)
    found = read(land, RasterValue(band("a.tif", values, dtype, unit)), name, cell=2.0)
    declared = read(land, RasterValue(band("b.tif", values, dtype, unit, nodata=fill)), name, cell=2.0)
    np.testing.assert_array_equal(found[0], declared[0])
    assert (f"fill {fill}" in found[1], declared[1], "20% of those cells have no data" in found[2]) == (True, "", True)


@pytest.mark.parametrize(
    ("name", "dtype", "unit", "values", "warned"),
    [
        ("depth", "uint8", "cm", [10, 50, 90, 130, 170, 200, 230, 245, 255, 255], False),
        ("lake", "uint8", "m", [0] * 5 + [255] * 5, True),
        ("depth", "int16", None, [-1, 1, 1, 2, 3] * 2, False),
        ("cohesion", "float32", None, [5] * 8 + [999] * 2, True),
    ],
)
def test_a_real_value_that_looks_like_a_fill_stays(land, band, name, dtype, unit, values, warned):
    amount, warnings, _ = read(land, RasterValue(band("a.tif", np.tile(values, (6, 1)), dtype, unit)), name)
    assert (np.isnan(amount).any(), "fill" in warnings) == (False, warned)


def test_a_large_raster_is_judged_by_a_sample_and_loses_a_fill_outside_it(land, band):
    values = np.full((900, 1500), 2)
    values[:5, :5] = 255
    with land.ground(depth={"raster": band("a.tif", values, "uint8", cell=1 / 15)}) as ground:
        assert "a sample of 1,500 by 900 cells" in str(ground.accounts[1])
        assert not ground.warnings
        assert ground.columns(ground.dem.points(*land.place([0.2, 59.8]))).missing.all()
        assert "fill 255" in ground.warnings[0]


@pytest.mark.parametrize(
    ("field", "unit", "name", "factor"),
    [
        ("soil", "cm", "depth", 0.01),
        ("depth_cm", "", "depth", 0.01),
        ("Depth (ft)", "", "depth", 0.3048),
        ("depth_ft", "m", "depth", 1),
        ("depth_in_2020", "", "depth", 1),
        ("Ks_um_s_mean", "", "conductivity", 1e-6),
        ("rain_mm_min", "", "recharge", 1),
        ("Gamma_kN_m", "", "unit_weight", 1),
        ("Cohesion (peak)", "", "cohesion", 1),
    ],
)
@pytest.mark.parametrize("kind", [PolygonValue, PointValue])
def test_a_field_s_unit_is_named_or_in_its_name(land, kind, field, unit, name, factor):
    shapes = HALVES if kind is PolygonValue else [Point(5, 35), Point(95, 35)]
    amount, warnings, _ = read(land, kind(land.layer(shapes, **{field: [12.0, 18.0]}), field, unit), name)
    assert (amount[2, [0, 9]], warnings) == (pytest.approx([12 * factor, 18 * factor]), "")


def test_a_table_s_row_of_units_counts_and_a_wrong_one_is_a_question(land, tmp_path):
    x, y = land.place([5, 35])
    (tmp_path / "pits.csv").write_text(f"x,y,soil\nm,m,cm\n{x},{y},120\n{x + 90},{y},-999\n")
    amount, warnings, account = read(land, PointValue(str(tmp_path / "pits.csv"), "soil"), "depth")
    assert (amount.max(), "fill -999" in warnings, 'Places from "x" and "y"' in account) == (pytest.approx(1.2), 1, 1)
    with pytest.raises(QuestionError, match='"cm", which is no known unit of cohesion'):
        read(land, PointValue(str(tmp_path / "pits.csv"), "soil"), "cohesion")


def test_a_spread_is_converted_like_its_mean(land, band):
    spread = {
        "mean": {"raster": band("a.tif", 100 * RAMP, unit="cm")},
        "sd": {"raster": band("b.tif", RAMP, unit="dm")},
    }
    with land.ground(land.dem(cell=10.0), depth=spread) as ground:
        cells = ground.dem.cells(ground.dem.grid.whole)
        floor = ground.columns(cells, lambda _, own: own.mean + own.sd).floor
        np.testing.assert_allclose(floor, 1.1 * RAMP, rtol=1e-6)
        assert "b.tif: Standard deviation of the depth" in str(ground.accounts[2])
    with pytest.raises(InputError, match="logarithms"):
        land.ground(depth={**spread, "sd": {**spread["sd"], "unit": "ln(m)"}})


@pytest.mark.parametrize(
    ("file", "name", "factor"),
    [
        ("depth_to_water_ft.tif", "water.depth", 0.3048),
        ("soil-depth-ft-30m.tif", "layers.1.top.depth", 0.3048),
        ("DTWFT.tif", "water.depth", 0.3048),
        ("cohesion_psi.tif", "materials.soil.cohesion", 6.894757),
        ("oso_stateplane_ft.tif", "water.depth", 1),
        ("soil_30m.tif", "water.depth", 1),
        ("depth_3ft.tif", "water.depth", 1),
        ("drift.tif", "water.depth", 1),
        ("depth_in_basin.tif", "water.depth", 1),
        ("cohesion_kpa.tif", "materials.soil.cohesion", 1),
        ("site_ft.tif", "materials.soil.cohesion", 1),
        ("site_ft.tif", "water.depth", None),
        ("cohesion_PA.tif", "materials.soil.cohesion", None),
    ],
)
def test_a_unit_in_a_file_s_name_is_taken_or_asked_about_unless_it_is_the_grid_s(land, band, file, name, factor):
    value = RasterValue(band(file, RAMP))
    if factor is None:
        with pytest.raises(QuestionError, match="may or may not be its unit"):
            read(land, value, name)
    else:
        np.testing.assert_allclose(read(land, value, name)[0], factor * RAMP, rtol=1e-6)


def test_netcdf_s_attributes_count_as_plain_tags_too(land, band):
    named = band("a.tif", RAMP, tags={"long_name": "Depth to water (ft)"})
    np.testing.assert_allclose(read(land, RasterValue(named), "water.depth")[0], 0.3048 * RAMP, rtol=1e-6)
    packed = band("b.tif", np.full(RAMP.shape, 20), "int16", tags={"scale_factor": 0.1, "add_offset": 1})
    np.testing.assert_allclose(read(land, RasterValue(packed), "water.depth")[0], 3)
    with pytest.raises(QuestionError, match="scale it again"):
        read(land, RasterValue(packed, unit="0.1 m"), "water.depth")
    unpacked = band("c.tif", RAMP, tags={"scale_factor": 0.1})
    np.testing.assert_allclose(read(land, RasterValue(unpacked), "water.depth")[0], RAMP, rtol=1e-6)
    with pytest.raises(QuestionError, match="in its values already"):
        read(land, RasterValue(band("d.tif", 10 * RAMP.round(), tags={"scale_factor": 0.1})), "water.depth")
