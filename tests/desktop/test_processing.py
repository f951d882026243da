"""The algorithms as the toolbox runs them: from their dialog, in the background, with results loaded on the map."""


def test_results_from_the_dialog_open_styled(desktop, example):
    from qgis.core import QgsProject
    from qgis.utils import loadPlugin, plugins, startPlugin

    if "processing" not in plugins:
        assert loadPlugin("processing")
        assert startPlugin("processing")
    from processing import createAlgorithmDialog

    dem = desktop.add_raster(example.dem)
    inputs = {"DEM": dem, "LINES": str(example.lines), "MODEL": str(example.model), "METHOD": "bishop"}
    dialog = createAlgorithmDialog("headscarp:sections", inputs)
    dialog.show()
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
