"""The algorithms as the toolbox runs them: from their dialog, in the background, with results loaded on the map."""


def open_dialog(name, inputs):
    from qgis.utils import loadPlugin, plugins, startPlugin

    if "processing" not in plugins:
        assert loadPlugin("processing")
        assert startPlugin("processing")
    from processing import createAlgorithmDialog

    dialog = createAlgorithmDialog(f"headscarp:{name}", inputs)
    dialog.show()
    return dialog


def test_results_from_the_dialog_open_styled(desktop, example):
    from qgis.core import QgsProject

    dem = desktop.add_raster(example.dem)
    inputs = {"DEM": dem, "LINES": str(example.lines), "MODEL": str(example.model), "METHOD": "bishop"}
    dialog = open_dialog("sections", inputs)
    untouched = dialog.createProcessingParameters()
    assert [untouched[name] for name in ("CONDITION", "COHESION", "KH", "MIN_DEPTH")] == [None] * 4
    desktop.click(dialog.runButton())
    desktop.wait(lambda: QgsProject.instance().mapLayersByName("Slides"))
    dialog.close()

    (sections,), (slides,) = map(QgsProject.instance().mapLayersByName, ("Sections", "Slides"))
    assert [(line["method"], line["status"], line["slide_to"] > 0) for line in sections.getFeatures()] == [
        ("bishop", "ok", True)
    ] * 4
    assert sections.labelsEnabled()
    assert slides.renderer().classAttribute() == "fs"


def test_a_rerun_from_the_dialog_renews_the_loaded_layers(desktop, example, windows, tmp_path):
    from qgis.core import QgsPointXY, QgsProcessingOutputLayerDefinition, QgsProject, QgsRasterLayer
    from qgis.PyQt.QtWidgets import QTextEdit

    def run(name, path, cohesion, **inputs):
        project = QgsProject.instance()
        output = QgsProcessingOutputLayerDefinition(str(path), project)
        dialog = open_dialog(name, {"DEM": dem, "COHESION": cohesion, "OUTPUT": output, **inputs})
        desktop.click(dialog.runButton())
        desktop.wait(lambda: dialog.wasExecuted() and dialog.runButton().isEnabled())
        assert "Execution completed" in dialog.findChild(QTextEdit, "txtLog").toPlainText()
        dialog.close()
        (layer,) = (layer for layer in project.mapLayers().values() if layer.source().startswith(str(path)))
        if isinstance(layer, QgsRasterLayer):
            return layer.dataProvider().sample(QgsPointXY(500_500, 5_000_130), 1)[0]
        assert layer.labelsEnabled()
        return next(layer.getFeatures())["fs"]

    dem = desktop.add_raster(example.dem)
    assert run("infiniteslope", tmp_path / "fs.tif", 2) < run("infiniteslope", tmp_path / "fs.tif", 8)
    lines = {"LINES": str(example.lines), "METHOD": "bishop"}
    assert run("sections", tmp_path / "out.gpkg", 2, **lines) < run("sections", tmp_path / "out.gpkg", 8, **lines)
