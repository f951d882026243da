import threading
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.gis.grid import Grid
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.ground.model.inputs import with_input
from headscarp.solver.ground.model.values import PointValue, PolygonValue, RasterValue
from headscarp.solver.terrain.dem import Dem

core = pytest.importorskip("qgis.core")
GRID = Grid(3, 2, (500_000.0, 8.0, 6.0, 5_000_000.0, 6.0, -8.0), "EPSG:32610")


@pytest.fixture
def gis(project):
    from headscarp.plugin.gis.adapter import QgisGis

    return QgisGis(project)


@pytest.fixture
def layer(gis, tmp_path):
    with gis.create_raster(tmp_path / "dem.tif", GRID, nodata=0) as writer:
        writer.write(GRID.whole, np.array([[0.0, 1, 2], [3, 4, 5]]))
    return core.QgsRasterLayer(str(tmp_path / "dem.tif"), "Heights")


def memory_layer(kind, *rows):
    layer = core.QgsVectorLayer(f"{kind}?crs=EPSG:32610&field=name:string&field=day:date", "Drawn", "memory")
    for wkt, name in rows:
        feature = core.QgsFeature(layer.fields())
        feature.setGeometry(core.QgsGeometry.fromWkt(wkt))
        feature["name"] = name
        layer.dataProvider().addFeature(feature)
    return layer


def test_a_rotated_layer_is_read_on_its_own_grid(gis, layer):
    raster = gis.open_raster(gis.add(layer))
    assert (raster.name, raster.grid.transform) == ("Heights", GRID.transform)
    np.testing.assert_array_equal(raster.read(), [[np.nan, 1, 2], [3, 4, 5]])


def test_the_nodata_and_crs_that_the_user_set_hold(gis, layer, project):
    layer.dataProvider().setUseSourceNoDataValue(1, False)
    layer.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(4, 5)])
    layer.setCrs(core.QgsCoordinateReferenceSystem("EPSG:2927"))
    dem = Dem(gis, gis.add(layer), "ftUS")
    assert dem.crs == "EPSG:2927"
    np.testing.assert_allclose(dem.read() * 3937 / 1200, [[0, 1, 2], [3, np.nan, np.nan]], rtol=1e-6)
    project.addMapLayer(layer)
    with pytest.raises(InputError, match="a CRS or NoData that its file lacks"):
        gis.file_source(gis.add(layer))


def test_a_copy_outlives_its_layer_and_reads_on_another_thread(gis, project):
    layer = project.addMapLayer(memory_layer("CompoundCurveZM", ("CircularStringZM(0 0 1 9, 5 5 1 9, 10 0 1 9)", "A")))
    source, read = gis.add(layer), []
    project.removeAllMapLayers()
    thread = threading.Thread(target=lambda: read.append(gis.read_layer(source)))
    thread.start()
    thread.join()
    (feature,) = read[0].features
    assert (read[0].geometry_type, feature.attributes) == ("LineStringZ", {"name": "A", "day": None})
    assert feature.geometry.length == pytest.approx(5 * np.pi, rel=1e-3)


def test_a_filter_holds_and_changes_the_revision(gis):
    layer = memory_layer("Point", ("Point(0 0)", "A"), ("Point(1 1)", "B"))
    whole = gis.revision(gis.add(layer))
    layer.setSubsetString("name = 'B'")
    source = gis.add(layer)
    assert [feature.attributes["name"] for feature in gis.read_layer(source).features] == ["B"]
    assert gis.revision(source) != whole


def test_a_model_names_the_layer_that_has_gone(gis, layer, project, tmp_path):
    source = gis.add(project.addMapLayer(layer))
    model = with_input(first_look(), "layers.1.top.depth", RasterValue(source))
    gis.add_model(model)
    assert gis.file_source(source) == str(tmp_path / "dem.tif")
    with pytest.raises(InputError, match='"Heights" is not a vector layer'):
        gis.read_layer(source)
    project.removeAllMapLayers()
    with pytest.raises(InputError, match='"Heights" is not in the project'):
        type(gis)(project).add_model(model)


def test_a_file_of_a_model_is_refused_where_its_layer_has_other_nodata(gis, layer, project, tmp_path):
    model = with_input(first_look(), "layers.1.top.depth", RasterValue(str(tmp_path / "." / "dem.tif")))
    project.addMapLayer(layer)
    gis.add_model(model)
    layer.dataProvider().setUserNoDataValue(1, [core.QgsRasterRange(4, 5)])
    with pytest.raises(InputError, match=r'dem\.tif, but its layer "Heights" has its own NoData'):
        gis.add_model(model)


def test_a_file_of_a_model_is_refused_where_its_layer_is_filtered_or_edited(gis, project, tmp_path):
    path, drawn = tmp_path / "site.gpkg", memory_layer("Polygon", ("Polygon((0 0, 1 0, 1 1, 0 0))", "A"))
    zones = gis.read_layer(gis.add(drawn))
    gis.write_layers(path, [replace(zones, name="zones"), replace(zones, name="other")])
    layer = project.addMapLayer(core.QgsVectorLayer(f"{path}|layername=zones", "Geology"))

    def add(settings):
        gis.add_model(with_input(first_look(), "layers.1.top.depth", PolygonValue(f"{path}{settings}", "name")))

    layer.setSubsetString("name = 'B'")
    add("|layername=other")
    add("|layername=zones|subset=name = 'B'")
    for settings in ("", "|layername=zones"):
        with pytest.raises(InputError, match=r'"Geology" has a filter \(name = '):
            add(settings)
    layer.setSubsetString("")
    layer.startEditing()
    add("")
    layer.deleteFeature(1)
    with pytest.raises(InputError, match='"Geology" has unsaved edits'):
        add("")
    layer.rollBack()
    add("")


def test_a_filter_on_a_text_layer_counts_too(gis, project, tmp_path):
    (path := tmp_path / "depths.csv").write_text("x,y,depth\n1,1,2\n2,2,3\n")
    uri = f"{path.as_uri()}?xField=x&yField=y&crs=EPSG:32610"
    layer = project.addMapLayer(core.QgsVectorLayer(uri, "Depths", "delimitedtext"))
    model = with_input(first_look(), "layers.1.top.depth", PointValue(str(path), "depth"))
    gis.add_model(model)
    layer.setSubsetString("depth > 2")
    with pytest.raises(InputError, match='"Depths" has a filter'):
        gis.add_model(model)


def test_a_memory_layer_has_no_file(gis, project):
    with pytest.raises(InputError, match="Export it"):
        gis.file_source(gis.add(project.addMapLayer(memory_layer("Point"))))


def test_a_virtual_raster_is_read_through_qgis(gis, tmp_path):
    grid = Grid(3, 2, (500_000.0, 10.0, 0.0, 5_000_000.0, 0.0, -10.0), "EPSG:32610")
    with gis.create_raster(tmp_path / "a.tif", grid) as writer:
        writer.write(grid.whole, np.array([[np.nan, 1, 2], [3, 4, 5]]))
    query = "crs=EPSG:32610&extent=500000,4999980,500030,5000000&width=3&height=2&formula=a@1*2"
    layer = core.QgsRasterLayer(f"?{query}&a:uri={tmp_path / 'a.tif'}&a:provider=gdal", "Twice", "virtualraster")
    np.testing.assert_array_equal(gis.open_raster(gis.add(layer)).read(), [[np.nan, 2, 4], [6, 8, 10]])


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:27700"])
def test_the_projects_crs_never_matters(process, project, shared, crs):
    project.setCrs(core.QgsCoordinateReferenceSystem(crs))
    data = shared / "data"
    outputs = process(
        "headscarp:sections",
        DEM=data / "dems/derived/oso_crop_degrees.tif",
        LINES=data / "sections/oso_sections_ftUS.geojson",
        MODEL=data / "sections/oso.ground.json",
        METHOD="bishop",
        MIN_DEPTH=2,
        OUTPUT="memory:",
    )
    found = [line["fs"] for line in process.layer(outputs["OUTPUT"]).getFeatures()]
    assert found == pytest.approx([1.015, 1.335, 1.130], rel=0.03)


@pytest.mark.skipif(core.Qgis.QGIS_VERSION_INT < 32600, reason="a raster has no Elevation properties before QGIS 3.26")
@pytest.mark.parametrize(
    ("crs", "scale", "offset", "metres"),
    [("EPSG:32610", 3, 100, 115), ("EPSG:2927", 3, 100, 115 * 1200 / 3937), ("EPSG:2927", 0.3048, 1, 2.524)],
)
def test_the_elevation_scale_and_offset_hold_and_convert_no_unit_twice(gis, layer, project, crs, scale, offset, metres):
    layer.setCrs(core.QgsCoordinateReferenceSystem(crs))
    before = gis.revision(gis.add(project.addMapLayer(layer)))
    layer.elevationProperties().setZScale(scale)
    layer.elevationProperties().setZOffset(offset)
    unit = "ftUS" if crs == "EPSG:2927" else None
    assert "switched off" in " ".join(Dem(gis, gis.add(layer), unit).warnings)
    layer.elevationProperties().setEnabled(True)
    dem = Dem(gis, gis.add(layer), unit)
    assert np.nanmax(dem.read()) == pytest.approx(metres)
    assert f"Elevation scale of {scale}" in dem.account.summary
    assert gis.revision(dem.source) != before
    with pytest.raises(InputError, match="a scale"):
        gis.file_source(dem.source)


def test_a_layer_in_a_zip_or_with_an_option_is_read_and_keeps_its_source(gis, layer, project, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(layer.source(), "dem.tif")
    for spelt in (f"/vsizip/{tmp_path}/a.zip/dem.tif", f"{layer.source()}|option:NUM_THREADS=1"):
        source = gis.add(project.addMapLayer(core.QgsRasterLayer(spelt, "Heights")))
        assert np.nanmax(gis.open_raster(source).read()) == 5
        assert gis.file_source(source) == spelt


def test_a_shapefiles_names_are_doubted_until_the_layer_has_an_encoding(gis, project, tmp_path):
    path, drawn = tmp_path / "a.shp", memory_layer("Point", ("Point(0 0)", "Глина"))
    options = core.QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "ESRI Shapefile", "CP1251"
    core.QgsVectorFileWriter.writeAsVectorFormatV3(drawn, str(path), project.transformContext(), options)
    path.with_suffix(".cpg").unlink()
    layer = project.addMapLayer(core.QgsVectorLayer(str(path), "Soils"))
    assert "Data source encoding" in gis.read_layer(gis.add(layer)).warnings[0]
    layer.setProviderEncoding("windows-1251")
    for source in (gis.add(layer), gis.file_source(gis.add(layer))):
        read = gis.read_layer(source)
        assert (read.features[0].attributes["name"], read.warnings) == ("Глина", ())
