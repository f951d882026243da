"""Algorithms run again onto their own outputs, as on Windows."""

import pytest

core = pytest.importorskip("qgis.core", reason="QGIS is not installed for this Python")
SOIL = {"FRICTION_ANGLE": 33, "UNIT_WEIGHT": 18, "SOIL_DEPTH": 3, "SATURATION": 0.5}


@pytest.fixture
def fs_map(process, example, tmp_path):
    outputs = {"OUTPUT": tmp_path / "fs.tif", "DEPTH": tmp_path / "depth.tif"}
    return lambda cohesion, **more: process(
        "infiniteslope", DEM=example.dem, COHESION=cohesion, **SOIL, **{**outputs, **more}
    )


@pytest.fixture
def sections(process, example):
    inputs = {"DEM": example.dem, "LINES": example.lines, "METHOD": "bishop", **SOIL}
    return lambda cohesion, **outputs: process("sections", COHESION=cohesion, **inputs, **outputs)


def load(project, path):
    layer = (core.QgsRasterLayer if path.suffix == ".tif" else core.QgsVectorLayer)(str(path), "mine")
    return project.addMapLayer(layer)


def on_the_road_cut(layer):
    return layer.dataProvider().sample(core.QgsPointXY(500_500, 5_000_130), 1)[0]


def test_a_loaded_map_is_replaced_and_its_layer_shows_the_new_one(fs_map, project, windows, tmp_path):
    fs_map(2)
    layer = load(project, tmp_path / "fs.tif")
    layer.renderer().setOpacity(0.25)
    weak = on_the_road_cut(layer)
    fs_map(8)
    assert on_the_road_cut(layer) == on_the_road_cut(core.QgsRasterLayer(str(tmp_path / "fs.tif"))) > weak
    assert (layer.isValid(), layer.name(), layer.renderer().opacity()) == (True, "mine", 0.25)


def test_a_layer_whose_file_now_holds_another_quantity_gets_its_legend(fs_map, project, tmp_path):
    fs_map(2)
    layer = load(project, tmp_path / "fs.tif")
    fs_map(2, OUTPUT=tmp_path / "other.tif", DEPTH=tmp_path / "fs.tif")
    assert all(label.endswith(" m") for label, _ in layer.renderer().legendSymbologyItems())


def test_another_programs_lock_is_known_before_the_work(fs_map, process, project, windows, contents, tmp_path):
    fs_map(2)
    layer = load(project, tmp_path / "fs.tif")
    before, weak = contents(), on_the_road_cut(layer)
    windows(tmp_path / "fs.tif")
    with pytest.raises(core.QgsProcessingException, match=r"fs\.tif: it is open in a program"):
        fs_map(8)
    assert (process.log, contents(), on_the_road_cut(layer)) == ([], before, weak)


def test_every_file_of_every_algorithm_is_checked_before_the_work(process, provider, example, windows, tmp_path):
    inputs = {"DEM": example.dem, "MAP": example.dem, "LINES": example.lines, "INVENTORY": example.lines, **SOIL}
    inputs |= {"PGA": 0.3, "RAIN": [2, 15], "RECHARGE": 40, "TRANSMISSIVITY": 30}
    for algorithm in provider.algorithms():
        files = {
            output.name(): tmp_path / f"{algorithm.name()}_{output.name()}.{output.defaultFileExtension()}"
            for output in algorithm.destinationParameterDefinitions()
            if output.type() != "folderDestination"
        }
        given = {name: value for name, value in inputs.items() if name not in files}
        assert "OUTPUT" in files
        for path in files.values():
            path.write_text("old")
            with windows(path), pytest.raises(core.QgsProcessingException, match=f"{path.name}: it is open"):
                process(algorithm.name(), **given, **files)
            assert (process.log, path.read_text()) == ([], "old")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
def test_loaded_lines_are_replaced_unless_they_are_being_edited(sections, project, windows, tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    sections(2, OUTPUT=path)
    layer = load(project, path)
    layer.setSubsetString("name <> 'none'")
    weak = [line["fs"] for line in layer.getFeatures()]
    layer.startEditing()
    with pytest.raises(core.QgsProcessingException, match='"mine" is being edited'):
        sections(8, OUTPUT=path)
    layer.rollBack()
    assert sections(8, OUTPUT=path)["OUTPUT"] == str(path)
    assert [line["fs"] > old for line, old in zip(layer.getFeatures(), weak)] == [True] * 4
    assert (layer.subsetString(), layer.labelsEnabled()) == ("name <> 'none'", True)


def test_sinks_and_the_folder_change_together(sections, process, windows, contents, tmp_path):
    outputs = {"OUTPUT": tmp_path / "out.gpkg", "SLIDES": tmp_path / "slides.shp", "FOLDER": tmp_path / "files"}
    sections(2, EXPORT=["csv"], **outputs)
    before = contents()
    assert {"slides.shp", "slides.shx", "slides.dbf", "slides.prj", "slides.qml", "out.qml"} < before.keys()
    process.progressChanged.connect(lambda _: windows(tmp_path / "slides.dbf"))
    with pytest.raises(core.QgsProcessingException, match=r"slides\.dbf: it is open in a program"):
        sections(8, EXPORT=["csv", "dxf"], **outputs)
    assert contents() == before


def test_a_sink_takes_a_name_with_no_ending_or_a_table_of_a_geopackage(sections, process, tmp_path):
    table = f"ogr:dbname='{tmp_path / 'site.gpkg'}' table=\"slides\" (geom)"
    written = sections(2, OUTPUT=tmp_path / "out", SLIDES=table)
    assert written["OUTPUT"] == str(tmp_path / "out.gpkg")
    assert all(process.layer(written[name]).featureCount() >= 4 for name in ("OUTPUT", "SLIDES"))
