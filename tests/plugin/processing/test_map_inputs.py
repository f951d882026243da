"""The units of rasters, the forms of an inventory and the accounts of both, through Processing."""

import json

import numpy as np
import pytest

from headscarp.solver.gis.rasterio_adapter import RasterioGis

core = pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")

SOIL = {"COHESION": 5, "FRICTION_ANGLE": 33, "UNIT_WEIGHT": 18, "SOIL_DEPTH": 1.5, "SATURATION": 0.5}
ROWS, COLUMNS = np.indices((12, 12))
SLIDES = (ROWS % 3 == 1) & (COLUMNS == 9)


def read(path):
    with RasterioGis().open_raster(path) as raster:
        return raster.read()


@pytest.fixture
def dem(band):
    return band("dem.tif", 100 + 0.35 * COLUMNS**2)


@pytest.mark.parametrize(
    ("algorithm", "name", "number", "stored", "unit", "more"),
    [
        ("steadyrain", "RECHARGE", 86.4, 1e-3, "kg m-2 s-1", {"TRANSMISSIVITY": 20}),
        ("storm", "CONDUCTIVITY", 1e-5, 0.036, "m/h", {"RAIN": [6, 20], "DIFFUSIVITY": 2e-4}),
        ("earthquake", "PGA", 0.3, np.log(0.3), "ln(g)", {}),
        ("infiniteslope", "ROOT_COHESION", 3, 3000, "Pa", {}),
    ],
)
def test_a_raster_in_a_declared_or_a_named_unit_gives_the_map_of_the_number(
    process, band, dem, tmp_path, algorithm, name, number, stored, unit, more
):
    def fs(out, **given):
        return read(process(algorithm, DEM=dem, **SOIL, **more, **given, OUTPUT=tmp_path / out)["OUTPUT"])

    expected, values = fs("0.tif", **{name: number}), np.full((12, 12), stored)
    np.testing.assert_allclose(fs("1.tif", **{f"{name}_RASTER": band("a.tif", values, unit=unit)}), expected, rtol=1e-5)
    assert sum(f"in {unit}, as the band says" in line for line in process.log) == 1
    named = {f"{name}_RASTER": band("b.tif", values), f"{name}_UNIT": unit}
    np.testing.assert_allclose(fs("2.tif", **named), expected, rtol=1e-5)
    with pytest.raises(core.QgsProcessingException, match="which is not given"):
        fs("3.tif", **{name: number, f"{name}_UNIT": unit})


def test_every_form_of_an_inventory_gives_one_score_and_its_account(process, band, dem, tmp_path):
    def score(**inventory):
        written = process("validate", DEM=dem, **SOIL, **inventory, OUTPUT=tmp_path / "report.html")
        assert any("4 landslides, from 4" in line for line in process.log)
        assert "4 landslides, from 4" in (tmp_path / "report.html").read_text(encoding="utf-8")
        return written["ROC_AREA"]

    places = [(500_005 + 10 * column, 5_000_055 - 10 * row, 1) for row, column in np.argwhere(SLIDES).tolist()]
    places += [places[0], (500_025, 5_000_025, 0)]
    longitude, latitude = RasterioGis().transform(*np.transpose(places)[:2], "EPSG:32610", "EPSG:4326")
    rows = [f"{x},{y},{place[2]}" for x, y, place in zip(longitude, latitude, places)]
    (tmp_path / "slides.csv").write_text("\n".join(["lon,lat,class", *rows]))
    crossed = core.QgsVectorLayer("Polygon?crs=EPSG:32610", "scars", "memory")
    for x, y, _ in places[:4]:
        scar, corners = core.QgsFeature(), ((1, 1), (4, 4), (4, 1), (1, 4))
        scar.setGeometry(core.QgsGeometry.fromPolygonXY([[core.QgsPointXY(x + a, y + b) for a, b in corners]]))
        crossed.dataProvider().addFeature(scar)
    expected = score(INVENTORY_RASTER=band("slides.tif", SLIDES, "uint8"))
    assert score(INVENTORY=tmp_path / "slides.tif") == expected
    assert score(INVENTORY=tmp_path / "slides.csv", INVENTORY_SLIDES="class=1") == score(INVENTORY=crossed) == expected
    for inventory, words in (({"INVENTORY": tmp_path / "slides.csv"}, '"class=1"'), ({}, "INVENTORY_RASTER")):
        with pytest.raises(core.QgsProcessingException, match=words):
            score(**inventory)


def test_the_log_the_text_and_the_json_hold_the_same_accounts(process, command, example, tmp_path):
    process("infiniteslope", DEM=example.dem, MODEL=example.model, OUTPUT=tmp_path / "a.tif")
    ran = command(
        "infinite-slope", "--dem", example.dem, "--model", example.model, "--out", tmp_path / "b.tif", "--json"
    )
    accounts = ran.json["infinite_slope"]["accounts"]
    assert {example.dem.name, example.soil_depth.name} <= {account["source"] for account in accounts}
    assert all(account["text"] in ran.err for account in accounts)
    assert all(any(account["summary"] in line for line in process.log) for account in accounts[1:])
    process("zones", MAP=tmp_path / "a.tif", OUTPUT=tmp_path / "zones.gpkg")
    assert any("A map of" in line for line in process.log)


ALGORITHMS = {"SteadyRain": "steadyrain", "StormMaps": "storm", "Earthquake": "earthquake"}
RIGHT = {
    "recharge-units": [0.103] * 4,
    "conductivity-units": [0.272] * 3,
    "depth-in-cm": [0.017, 0.017, 0.017, 0.040, 0.040],
    "shaking-units": [0.089, 0.089, "logarithms", 7.6, "logarithms"],
    "class-codes": [0.169] * 2,
    "zone-overlap": [0.169, "strong hides weak over 18 ha"],
    "invalid-slides": [0.903, 0.903, 0.903, 0.931],
    "absence-points": [0.903] * 2,
    "inventory-forms": [0.903, 0.903, 0.903, 0.857, "Only 8"],
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_reference_faults(process, shared, tmp_path, name):
    folder = shared / "faults/maps" / name

    def figure(case):
        given = {"DEM": folder / "dem.tif", "MODEL": folder / case["model"]}
        if inventory := case.get("inventory"):
            given["INVENTORY"] = folder / inventory
            return process("validate", **given, OUTPUT=tmp_path / "report.html")["ROC_AREA"]
        given |= {f"{key.upper()}_RASTER": folder / case[key] for key in ("pga", "pgv") if key in case}
        given |= {key.upper(): value for key, value in case.get("settings", {}).items()}
        given |= {"OUTPUT": tmp_path / "fs.tif", **({"DISPLACEMENT": tmp_path / "moved.tif"} if "map" in case else {})}
        process(ALGORITHMS.get(case.get("analysis"), "infiniteslope"), **given)
        fs = read(given["OUTPUT"])
        return np.nanmax(read(given["DISPLACEMENT"])) if "map" in case else np.mean(fs[~np.isnan(fs)] < 1)

    for case, right in zip(json.loads((folder / "cases.json").read_text()), RIGHT[name]):
        try:
            found, said = figure(case), " ".join(process.warnings)
        except core.QgsProcessingException as error:
            found, said = None, str(error)
        assert right in said if isinstance(right, str) else found == pytest.approx(right, rel=0.002, abs=6e-4), case
