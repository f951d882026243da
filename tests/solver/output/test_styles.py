"""The styles, as QGIS itself reads them."""

import numpy as np
import pytest
from shapely.geometry import LineString, box

from headscarp.solver.gis.grid import Grid
from headscarp.solver.gis.rasterio_adapter import RasterioGis
from headscarp.solver.gis.vectors import Feature, VectorLayer
from headscarp.solver.output.classes import classes, fs_colour
from headscarp.solver.output.geopackage import write_geopackage
from headscarp.solver.output.layers import STYLES
from headscarp.solver.output.styles import polygon_style, raster_style, write_style

core = pytest.importorskip("qgis.core")
VALUES = (0.0, 0.99, 1.0, 1.01, 1.3, 1.7, 2.5, 10.0)


def test_a_raster_opens_in_the_figures_colours_with_a_legend(qgis_app, tmp_path):
    grid = Grid(len(VALUES), 1, (0, 1, 0, 1, 0, -1), "EPSG:32633")
    with RasterioGis().create_raster(str(tmp_path / "fs.tif"), grid) as raster:
        raster.write(grid.whole, np.array([VALUES]))
    write_style(tmp_path / "fs.tif", raster_style(opacity=1))
    layer = core.QgsRasterLayer(str(tmp_path / "fs.tif"))
    picture = layer.renderer().block(1, layer.extent(), len(VALUES), 1).image()
    assert [picture.pixelColor(x, 0).name() for x in range(len(VALUES))] == list(map(fs_colour, VALUES))
    assert next(label for label, _ in layer.renderer().legendSymbologyItems()) == "FS ≤ 1"


def test_each_layer_of_a_geopackage_opens_in_its_own_style(qgis_app, tmp_path):
    rows = [{"name": "A", "fs": fs, "status": "ok"} for fs in VALUES]
    line, fields = LineString([(0, 0), (1, 1)]), {"name": "str", "fs": "float", "status": "str"}
    shapes = {"sections": line, "slides": line, "zones": box(0, 0, 1, 1)}
    layers = [
        VectorLayer(name, "EPSG:32633", shape.geom_type, fields, [Feature(shape, row) for row in rows])
        for name, shape in shapes.items()
    ]
    write_geopackage(RasterioGis(), tmp_path / "a.gpkg", layers, {**STYLES, "zones": polygon_style()})
    sections, *coloured = (core.QgsVectorLayer(f"{tmp_path}/a.gpkg|layername={name}") for name in shapes)
    for layer in coloured:
        symbols = [layer.renderer().symbolForValue(fs) for fs in VALUES]
        assert [s.symbolLayers()[-1].color().name() for s in symbols] == list(map(fs_colour, VALUES))
    label, context = core.QgsExpression(sections.labeling().settings().fieldName), core.QgsExpressionContext()
    context.setFeature(sections.getFeature(2))
    assert (sections.labelsEnabled(), label.evaluate(context)) == (True, "A: FS 0.99")


def test_classes_name_their_ranges_and_span_the_ramp():
    made = classes((1, 5), unit="cm", ramp=("#000000", "#0000fe"))
    assert made.labels == ("≤ 1 cm", "1 – 5 cm", "> 5 cm")
    assert made.colours == ("#000000", "#00007f", "#0000fe")
