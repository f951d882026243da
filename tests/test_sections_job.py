"""The main job, through the command line and through Processing alike."""

import json
import math

import fiona
import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

WEST, NORTH = 500_000, 4_000_200
TAN = math.tan(math.radians(25))
REAL = {
    "oso": ("dems/real/oso_1p8m_stateplane_m.tif", "oso_sections_m", {"O1": 1.015, "O2": 1.335, "O3": 1.130}),
    "ecuador": ("inventory/ecuador/dem.tif", "ecuador_sections", {"E1": 0.814, "E2": 0.649, "E3": 0.980}),
}


class RefusedError(Exception):
    pass


def read(path, layer=None):
    with fiona.open(path, layer=layer or fiona.listlayers(path)[0]) as features:
        return [{**feature["properties"], "geometry": feature["geometry"]} for feature in features]


@pytest.fixture(params=["command line", "Processing"])
def sections(request, tmp_path):
    """Run the job with the command line's options, and give the rows of its three layers."""
    out = tmp_path / "out.gpkg"

    def by_command(**options):
        words = [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]
        outcome = request.getfixturevalue("command")("sections", *words, "--out", out)
        if outcome.status:
            outcome.refused()
            raise RefusedError(outcome.err)
        assert fiona.listlayers(out)[0] == "sections"
        return [read(out, layer) for layer in ("sections", "slides", "slip_surfaces")]

    def by_processing(**options):
        process = request.getfixturevalue("process")
        from qgis.core import QgsProcessingException

        files = {"OUTPUT": out, "SLIDES": tmp_path / "slides.gpkg", "SURFACES": tmp_path / "surfaces.gpkg"}
        try:
            process("headscarp:sections", **{name.upper(): value for name, value in options.items()}, **files)
        except QgsProcessingException as error:
            raise RefusedError(str(error)) from None
        return [read(path) for path in files.values()]

    return by_command if request.param == "command line" else by_processing


@pytest.fixture
def plane(tmp_path):
    """Inputs for a 25° plane that falls to the east, with 2 m of soil on rock."""

    def plane(lines=None, saturation=0.0, void=False, friction_angle=32, properties=None):
        z = np.tile(500 - TAN * (np.arange(200) * 2 + 1), (100, 1)).astype("float32")
        z[:, 95:105] = np.nan if void else z[:, 95:105]
        grid = {"width": 200, "height": 100, "crs": "EPSG:32633", "transform": from_origin(WEST, NORTH, 2, 2)}
        with rasterio.open(tmp_path / "dem.tif", "w", "GTiff", count=1, dtype="float32", **grid) as dem:
            dem.write(z, 1)
        model = {
            "format": "headscarp-ground",
            "version": 1,
            "materials": {
                "soil": {"unit_weight": 19, "cohesion": 4, "friction_angle": friction_angle},
                "rock": {"impenetrable": True},
            },
            "layers": [{"material": "soil"}, {"material": "rock", "top": {"depth": 2}}],
            "water": {"saturation": saturation},
        }
        (tmp_path / "model.json").write_text(json.dumps(model))
        features = [
            {
                "type": "Feature",
                "properties": properties or {"name": name},
                "geometry": points
                and {"type": "LineString", "coordinates": [[WEST + x, NORTH - y] for x, y in points]},
            }
            for name, points in (lines or {"A": [(50, 100), (350, 100)]}).items()
        ]
        crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
        (tmp_path / "lines.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
        )
        return {"dem": tmp_path / "dem.tif", "lines": tmp_path / "lines.geojson", "model": tmp_path / "model.json"}

    return plane


def infinite_slope(saturation):
    square = 1 / (1 + TAN**2)
    return (4 + (19 - 9.81 * saturation) * 2 * square * math.tan(math.radians(32))) / (19 * 2 * TAN * square)


@pytest.mark.parametrize("site", REAL)
def test_real_sections_match_a_separate_program(sections, shared, site):
    dem, lines, expected = REAL[site]
    folder = shared / "data" / "sections"
    inputs = {
        "dem": shared / "data" / dem,
        "lines": folder / f"{lines}.geojson",
        "model": folder / f"{site}.ground.json",
    }
    rows = sections(**inputs, method="bishop", search="circular", min_depth=2)[0]
    assert {row["name"]: row["fs"] for row in rows} == pytest.approx(expected, rel=0.03)
    assert {(row["method"], row["status"]) for row in rows} == {("bishop", "ok")}


@pytest.mark.parametrize("saturation", [0, 1])
def test_a_long_section_on_a_plane_gives_the_infinite_slope(sections, plane, saturation):
    (row,) = sections(**plane(saturation=saturation))[0]
    assert row["fs"] == pytest.approx(infinite_slope(saturation), rel=0.03)
    assert (row["length"], row["depth"]) == pytest.approx((300, 2), rel=0.01)


def test_the_slide_lies_on_the_map_from_head_to_toe_in_three_dimensions(sections, plane):
    inputs = plane({"uphill": [(350, 100), (200, 100), (50, 130)]})
    (row,), slides, surfaces = sections(**inputs, method="janbu", required_fs=2)
    stretch, surface = (np.array(rows[0]["geometry"]["coordinates"]) for rows in (slides, surfaces))
    depth = 500 - TAN * (surface[:, 0] - WEST) - surface[:, 2]
    assert (depth[0], depth.max(), depth[-1]) == pytest.approx((0, 2, 0), abs=0.02)
    assert surface[0, 2] > surface[-1, 2]
    assert stretch[[0, -1]] == pytest.approx(surface[[0, -1], :2], abs=1e-3)
    assert np.hypot(*np.diff(surface[:, :2], axis=0).T).sum() == pytest.approx(
        row["slide_to"] - row["slide_from"], rel=1e-3
    )
    assert (slides[0]["fs"], slides[0]["rank"], slides[0]["met"]) == (row["fs"], 1, "no")
    assert (row["model"], row["z_unit"], row["search"], row["required"]) == ("model.json", "m", "both", 2)


def test_a_void_gives_a_warning_and_the_rest_is_analysed(sections, plane):
    (row,), slides, _ = sections(**plane(void=True), method="janbu")
    assert row["fs"] == pytest.approx(infinite_slope(0), rel=0.03)
    assert "void" in row["warnings"] or "no data" in row["warnings"]
    assert all(slide["slide_to"] <= 140 or slide["slide_from"] >= 160 for slide in slides)


def test_lines_with_no_answer_get_a_status_and_the_others_run(sections, plane):
    lines = {"off": [(900, 0), (990, 0)], "good": [(50, 9), (150, 9)], "short": [(50, 9), (51, 9)], "none": None}
    rows = sections(**plane({**lines, "level": [(50, 20), (50, 150)]}), method="janbu")[0]
    assert [row["status"] for row in rows] == ["outside the DEM", "ok", "too short", "empty line", "no driving force"]
    assert [row["fs"] is None for row in rows] == [True, False, True, True, True]


def test_a_lines_own_fields_survive_even_where_their_names_clash(sections, plane):
    own = {"Name": "Böschung", "Depth": "deep", "status": 7, "kind": "cut", "fid": "x"}
    (row,) = sections(**plane(properties=own), method="janbu")[0]
    assert (row["Name"], row["input_Depth"], row["input_status"], row["kind"]) == ("Böschung", "deep", 7, "cut")
    assert "x" in row.values()
    assert (row["status"], row["depth"]) == ("ok", pytest.approx(2, rel=0.01))


def test_a_rerun_on_results_replaces_their_fields(sections, plane, tmp_path):
    inputs = plane()
    (first,) = sections(**inputs, method="janbu")[0]
    inputs["lines"] = (tmp_path / "out.gpkg").rename(tmp_path / "first.gpkg")
    (second,) = sections(**inputs, method="janbu", kh=0.1)[0]
    assert set(second) == set(first)
    assert second["fs"] < 0.9 * first["fs"]
    assert "kh 0.1" in second["loading"]


@pytest.mark.parametrize("missing", ["dem", "lines", "model"])
def test_a_missing_file_is_named_and_nothing_is_written(sections, plane, tmp_path, missing):
    inputs = plane()
    inputs[missing].unlink()
    with pytest.raises(RefusedError, match=inputs[missing].name):
        sections(**inputs)
    assert len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(("soil", "options", "cause"), [(95, {}, "friction angle"), (32, {"kh": 15}, "percentage")])
def test_an_impossible_soil_is_refused_and_the_last_output_survives(sections, plane, tmp_path, soil, options, cause):
    (tmp_path / "out.gpkg").write_text("the last run")
    with pytest.raises(RefusedError, match=cause):
        sections(**plane(friction_angle=soil), **options)
    assert (tmp_path / "out.gpkg").read_text() == "the last run"
    assert len(list(tmp_path.iterdir())) == 4


def test_the_output_may_not_replace_the_lines(sections, plane, example, tmp_path):
    (tmp_path / "out.gpkg").write_bytes(example.lines.read_bytes())
    with pytest.raises(RefusedError, match="is an input"):
        sections(dem=example.dem, model=example.model, lines=tmp_path / "out.gpkg")
    assert len(read(tmp_path / "out.gpkg")) == 4


def test_an_fs_is_printed_logged_and_written_with_its_basis(command, process, plane, tmp_path):
    inputs, out = plane({"A": [(50, 9), (150, 9)]}), tmp_path / "o.gpkg"
    options = {**inputs, "method": "janbu", "kh": 0.1, "max_depth": 1.5, "required_fs": 0.5}
    basis = "search limits: greatest depth; earthquake kh 0.1"
    words = [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]
    assert command("sections", *words, "--out", out).out.endswith(f"  {basis}; no verdict on required FS 0.5\n")
    (record,) = command("sections", *words, "--out", out, "--json").json["sections"]
    assert (record["basis"], record["met"]) == (basis.split("; "), None)
    files = {name: tmp_path / f"{name}.shp" for name in ("OUTPUT", "SLIDES", "SURFACES")}
    process("sections", **{name.upper(): value for name, value in options.items()}, **files)
    said = [line.rstrip(".") for line in process.log if "Line A: FS" in line]
    assert [line.endswith(f"; {basis}; no verdict on required FS 0.5") for line in said] == [True, True]
    assert process.log[-1] == "Line A: Counted: earthquake."
    layers = [*(read(out, layer) for layer in ("sections", "slides", "slip_surfaces")), *map(read, files.values())]
    assert [{(row["basis"], row["met"]) for row in rows} for rows in layers] == [{(basis, None)}] * 6


def test_json_and_exports_of_the_command_line(command, plane, tmp_path):
    inputs = plane({"a/b": [(50, 9), (150, 9)], "A/B": [(50, 19), (150, 19)], "off": [(900, 0), (990, 0)]})
    words = [word for name, path in inputs.items() for word in (f"--{name}", path)]
    outcome = command("sections", *words, "--out", tmp_path / "o.gpkg", "--json", "--export", "json", "--export", "dxf")
    first, _, off = outcome.json["sections"]
    assert (first["name"], first["status"], first["length"]) == ("a/b", "ok", pytest.approx(100, rel=1e-3))
    assert (off["fs"], off["depth"], off["status"]) == (None, None, "outside the DEM")
    assert "metres" in outcome.err
    assert {path.name for path in (tmp_path / "o_files").iterdir()} == {
        "a_b.json",
        "a_b.dxf",
        "A_B (2).json",
        "A_B (2).dxf",
    }
    assert (
        command("section", tmp_path / "o_files" / "a_b.json", "--json").json["results"]["spencer"]["fs"] == first["fs"]
    )


def test_lines_with_no_crs_are_taken_in_the_dems_with_a_warning(sections, plane, tmp_path):
    line = {"type": "LineString", "coordinates": [(WEST + 50, NORTH - 9), (WEST + 150, NORTH - 9)]}
    with fiona.open(tmp_path / "bare.shp", "w", "ESRI Shapefile", {"geometry": "LineString", "properties": {}}) as file:
        file.write({"geometry": line, "properties": {}})
    (row,) = sections(**{**plane(), "lines": tmp_path / "bare.shp"}, method="janbu")[0]
    assert (row["status"], "no CRS" in row["warnings"]) == ("ok", True)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("table.csv", "a,b\n1,2\n"),
        ("none.geojson", '{"type": "FeatureCollection", "features": []}'),
        ("point.geojson", '{"type": "Point", "coordinates": [15, 36]}'),
    ],
)
def test_a_layer_without_lines_is_refused(sections, plane, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(RefusedError, match="lines"):
        sections(**{**plane(), "lines": tmp_path / name})


def test_plain_multi_part_and_3d_lines_share_a_layer_and_an_fs(sections, plane):
    inputs = plane({name: [(50, 9), (100, 9), (150, 9)] for name in "abc"})
    layer = json.loads(inputs["lines"].read_text())
    _, multi, raised = (feature["geometry"] for feature in layer["features"])
    multi.update(type="MultiLineString", coordinates=[multi["coordinates"][:2], multi["coordinates"][1:]])
    raised.update(coordinates=[[*point, 7] for point in raised["coordinates"]])
    inputs["lines"].write_text(json.dumps(layer))
    rows = sections(**inputs, method="janbu")[0]
    assert [row["fs"] for row in rows] == pytest.approx([rows[0]["fs"]] * 3)
    assert [len(row["geometry"]["coordinates"]) for row in rows] == [1, 2, 1]
    assert rows[2]["geometry"]["coordinates"][0][0][2] == 7
