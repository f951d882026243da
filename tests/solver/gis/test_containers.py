"""Files that hold several things, archives, and sources as QGIS spells them."""

import gzip
import json
import os
import pickle
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import fiona
import numpy as np
import pytest
import rasterio
import rasterio.shutil
from shapely.affinity import translate
from shapely.geometry import LineString, Point, box

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.ground.model.file import read_ground_model, write_ground_model
from headscarp.solver.ground.model.inputs import sources
from headscarp.solver.lines import read_lines
from headscarp.solver.region.mapping.area import Area, Coverage
from headscarp.solver.region.validation.inventory import Inventory
from headscarp.solver.terrain.dem import Dem

PLACE = {"crs": "EPSG:32610", "transform": rasterio.Affine(2, 0, 5e5, 0, -2, 5e6)}
ESRI = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
GRASS = "north: 20\nsouth: 0\neast: 30\nwest: 0\nrows: 2\ncols: 3\n"


def package(path, **levels):
    for name, level in levels.items():
        options = {"RASTER_TABLE": name, "APPEND_SUBDATASET": "YES", "dtype": level.dtype.name, **PLACE}
        with rasterio.open(path, "w", "GPKG", 4, 4, 1, **options) as dataset:
            dataset.write(np.full((1, 4, 4), level))
    return path


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in files.items():
            archive.writestr(name, file if isinstance(file, str) else file.read_bytes())
    return path


def shapefile(path, *names, encoding="utf-8"):
    schema = {"geometry": "LineString", "properties": {"name": "str"}}
    with fiona.open(path, "w", "ESRI Shapefile", schema, "EPSG:32610", encoding=encoding) as out:
        for name in names:
            out.write(
                {"geometry": {"type": "LineString", "coordinates": [(0, 0), (9, 9)]}, "properties": {"name": name}}
            )
    return path


def names(layer):
    return [feature.attributes["name"] for feature in layer.features]


def test_of_two_dems_in_a_file_the_user_chooses(either):
    path = package(either.path(".gpkg"), ground=np.float32(300), canopy=np.float32(320))
    with pytest.raises(QuestionError, match=r"ground, canopy.*\|layername=ground") as asked:
        Dem(either.gis, path)
    assert asked.value.candidates == ("ground", "canopy")
    for source in (f"{path}|layername=Canopy", f"GPKG:{path}:canopy"):
        assert Dem(either.gis, source).read().max() == 320
    with pytest.raises(QuestionError, match="no such raster"):
        Dem(either.gis, f"{path}|layername=roof")


def test_the_only_raster_that_can_be_a_dem_is_read_and_named(either):
    dem = Dem(either.gis, package(either.path(".gpkg"), photo=np.uint8(9), ground=np.float32(300)))
    assert (dem.read().max(), dem.account.source) == (300, "0.gpkg (ground)")


def test_a_variable_of_a_netcdf_file_is_chosen_by_its_name(either):
    with rasterio.open(both := either.path(), "w", "GTiff", 4, 4, 2, dtype="float32", **PLACE) as dataset:
        dataset.write(np.float32([300, 320])[:, None, None] * np.ones((4, 4), "float32"))
    rasterio.shutil.copy(both, path := either.path(".nc"), driver="netCDF")
    for source in (f"{path}|layername=Band2", f'NETCDF:"{path}":Band2'):
        assert Dem(either.gis, source).read().min() == 320


def test_a_dem_is_read_in_an_archive(either):
    dem, folder = Path(either.raster(lambda x, y: 300 + x / 9)), either.folder
    archive = zipped(folder / "a b.zip", {"read me.txt": "Hello", "dtm/a.tif": dem, "__MACOSX/dtm/._a.tif": "?"})
    (folder / "a.tif.gz").write_bytes(gzip.compress(dem.read_bytes()))
    with tarfile.open(folder / "a.tar.gz", "w:gz") as tar:
        tar.add(dem, "a.tif")
    spelt = (f"/vsizip/{archive}/dtm/a.tif", f"/vsizip/{{{archive}}}/dtm/a.tif", f"{dem}|option:NUM_THREADS=1")
    for source in (archive, folder / "a.tif.gz", folder / "a.tar.gz", *spelt):
        np.testing.assert_array_equal(Dem(either.gis, source).read(), either.read(dem))
    two = zipped(folder / "two.zip", {"a.tif": dem, "b.tif": dem})
    with pytest.raises(QuestionError, match=r"a\.tif, b\.tif"):
        Dem(either.gis, two)
    assert Dem(either.gis, f"{two}|layername=b.tif").name == "two.zip (b.tif)"
    two.write_bytes(two.read_bytes()[:200])
    with pytest.raises(InputError, match="cut short"):
        Dem(either.gis, two)


def test_an_open_option_acts(either):
    (path := either.folder / "a.asc").write_text(ESRI + "1.123456789 2 3\n4 5 6\n")
    assert either.read(f"{path}|option:DATATYPE=Float64")[0, 0] == 1.123456789


def test_a_source_in_an_archive_moves_with_its_model_and_goes_to_a_worker(land, monkeypatch):
    (land.folder / "site").mkdir()
    zipped(land.folder / "site/a.zip", {"a.tif": Path(land.raster(lambda x, y: 2 + 0 * x))})
    model = land.model(depth={"raster": f"/vsizip/{land.folder}/site/a.zip/a.tif|option:NUM_THREADS=1"})
    write_ground_model(land.folder / "site/m.json", model)
    moved = shutil.move(land.folder / "site", land.folder / "moved")
    (source,) = sources(read_ground_model(moved / "m.json"))
    assert source == f"/vsizip/{moved}/a.zip/a.tif|option:NUM_THREADS=1"
    monkeypatch.chdir(moved)
    sent = pickle.dumps(Dem(land.gis, "/vsizip/a.zip/a.tif"))
    monkeypatch.chdir(land.folder)
    assert pickle.loads(sent).read().max() == 2


@pytest.mark.parametrize(
    "text",
    [
        GRASS + "* 0 3\n4 5 6\n",
        GRASS + "null: *\n* 0 3\n4 5 6",
        GRASS + "multiplier: 0.5\n* 0 6\n8 10 12\n",
        ESRI + "NA 0 3\n4 5 6\n",
        ESRI + "NODATA_value nan\r\nnan 0 3,0\r\n4 5 6\r\n\x1a",
        ESRI + "zunits metres\n# From the 2019 survey\nnull 0 3\n4 5 6\nMade on 3 May\n",
        ESRI + "- 0 3.\n4 5 0.6D+01\n",
    ],
)
def test_a_word_in_a_text_grid_is_a_void_and_zero_is_a_height(either, text):
    (path := either.folder / "a.asc").write_text(text)
    for source in (path, zipped(either.folder / "a.zip", {"a.asc": path})):
        raster = either.gis.open_raster(source)
        np.testing.assert_array_equal(raster.read(), [[np.nan, 0, 3], [4, 5, 6]])
        assert raster.warnings == ()


@pytest.mark.parametrize(("values", "words"), [("1 2 3\n4", "is cut short"), ("1 2 3 4\n5 6 7 8", "does not match")])
def test_a_text_grid_must_hold_what_its_header_says(either, values, words):
    (path := either.folder / "a.asc").write_text(ESRI + values)
    with pytest.raises(InputError, match=f"a.asc {words}"):
        either.gis.open_raster(path)


def test_a_mistyped_height_is_named(land):
    (path := land.folder / "a.asc").write_text(ESRI + "1 2O 3\n4 5 6\n")
    assert '"2O"' in land.gis.open_raster(path).warnings[0]


def test_a_binary_grid_that_is_cut_short_says_so(either):
    with rasterio.open(path := either.path(".bil"), "w", "EHdr", 40, 40, 1, dtype="float32", **PLACE) as dataset:
        dataset.write(np.ones((1, 40, 40), "float32"))
    os.truncate(path, 4000)
    with pytest.raises(InputError, match="cut short"):
        Dem(either.gis, path)


def site(land, **shapes):
    path, origin = land.path(".gpkg"), (land.west, land.south)
    layers = [
        VectorLayer(name, land.crs, own.geom_type, {}, [Feature(translate(own, *origin))])
        for name, own in shapes.items()
    ]
    land.gis.write_layers(path, layers)
    return path


def test_lines_a_mask_and_an_inventory_are_the_only_layer_that_fits_or_a_question(either):
    dem, line, area = either.dem(), LineString([(5, 5), (50, 5)]), box(0, 0, 10, 10)
    one = site(either, holes=Point(3, 3), area=area, traverse=line)
    assert read_lines(either.gis, one).name.endswith("(traverse)")
    assert Coverage(dem, Area(mask=one)).inside(dem.grid.whole).sum() == 25
    assert Inventory(dem, site(either, road=line, scars=Point(3, 3))).count == 1
    two = site(either, road=line, county=area, traverse=line, area=area)
    for read, listed in (
        (lambda: read_lines(either.gis, two), ("road", "traverse")),
        (lambda: Coverage(dem, Area(mask=two)), ("county", "area")),
        (lambda: Inventory(dem, one), ("holes", "area")),
    ):
        with pytest.raises(QuestionError, match=", ".join(listed)) as asked:
            read()
        assert asked.value.candidates == listed
    assert read_lines(either.gis, f"{two}|layerid=2").features[0].geometry.length == 45


def test_lines_come_from_a_kmz_and_from_a_track(either, monkeypatch):
    line = "<Placemark><LineString><coordinates>1,42,0 1.1,42,0</coordinates></LineString></Placemark>"
    kml = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{line}</Document></kml>'
    (gpx := either.folder / "walk.gpx").write_text(
        '<?xml version="1.0"?><gpx version="1.1" creator="a"><wpt lat="42" lon="1"/>'
        '<trk><trkseg><trkpt lat="42" lon="1"/><trkpt lat="42" lon="1.1"/></trkseg></trk></gpx>'
    )
    for path in (zipped(either.folder / "drawn.kmz", {"doc.kml": kml, "files/pin.png": "?"}), gpx):
        assert read_lines(either.gis, path).features[0].geometry.length == pytest.approx(0.1)


def test_a_shapefile_is_read_in_a_folder_of_a_zip_and_with_a_subset(either):
    shapefile(either.folder / "a.shp", "A", "B")
    archive = zipped(either.folder / "z.zip", {f"site/{file.name}": file for file in either.folder.glob("a.*")})
    assert names(read_lines(either.gis, archive)) == ["A", "B"]
    assert names(read_lines(either.gis, f"/vsizip/{archive}/site/a.shp|layername=a|subset=\"name\" = 'B'")) == ["B"]
    with pytest.raises(InputError):
        read_lines(either.gis, f"{archive}|subset=colour = 'B'")


def test_a_shapefile_without_its_index_gets_the_remedy(either):
    shapefile(either.folder / "a.shp", "A").with_suffix(".shx").unlink()
    archive = zipped(either.folder / "z.zip", {file.name: file for file in either.folder.glob("a.*")})
    for path in (either.folder / "a.shp", archive):
        with pytest.raises(InputError, match=r"has no \.shx file.*copy"):
            read_lines(either.gis, path)


@pytest.mark.parametrize(("name", "encoding"), [("Łupek", "CP1250"), ("Глина", "CP1251"), ("粘土", "CP932")])
def test_names_in_an_unstated_encoding_are_doubted_until_it_is_chosen(either, name, encoding):
    path = shapefile(either.folder / "a.shp", name, encoding=encoding)
    stated = read_lines(either.gis, path)
    path.with_suffix(".cpg").unlink()
    assert f'"{name}" in {encoding}' in read_lines(either.gis, path).warnings[0]
    chosen = read_lines(either.gis, f"{path}|option:ENCODING={encoding}")
    assert (names(chosen), stated.warnings + chosen.warnings) == ([name], ())


def test_utf8_needs_no_stating(either):
    (path := shapefile(either.folder / "a.shp", "Глина")).with_suffix(".cpg").unlink()
    layer = read_lines(either.gis, path)
    assert (names(layer), layer.warnings) == (["Глина"], ())


@pytest.mark.skipif(sys.platform != "linux", reason="other systems name their files in Unicode whatever the locale")
def test_names_in_another_script_need_no_locale(land):
    dem = shutil.move(land.raster(lambda x, y: 100 - x / 2), land.folder / "рельеф.tif")
    shutil.move(land.raster(lambda x, y: 2 + 0 * x), land.folder / "深さ.tif")
    write_ground_model(model := land.folder / "m.json", land.model(depth={"raster": str(land.folder / "深さ.tif")}))
    lines = land.layer([LineString([(10, 30), (40, 30)])], name=["Склон"])
    words = ["--dem", dem, "--model", model, "--lines", lines, "--out", "итог.gpkg", "--export", "csv", "--json"]
    run = "import sys; from headscarp.cli.main import main; sys.exit(main())"
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-c", run, "sections", *map(str, words), "--method", "bishop"]
    done = subprocess.run(command, cwd=land.folder, env=ascii_only, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["sections"][0]["name"] == "Склон"
    assert (land.folder / "итог_files/Склон.csv").is_file()
