from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from headscarp.solver.output.axes import label_axes
from headscarp.solver.output.figure import place_section, save_figure
from headscarp.solver.output.theme import LIGHT
from headscarp.solver.output.wording import fs_text
from headscarp.solver.site.boreholes.logs import Log


@pytest.mark.parametrize("exaggeration", [1, 2.5, 40])
def test_the_scale_is_as_stated_and_the_whole_slide_is_in_view(section, result, exaggeration):
    figure = Figure(figsize=(8, 11))
    place_section(figure, (0.5, 10, 7, 3), section, result, exaggeration=exaggeration)
    axes = figure.axes[-1]
    across, up = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert up / across == pytest.approx(exaggeration)
    assert ("true scale" if exaggeration == 1 else f"×{exaggeration}") in axes.get_xlabel()
    assert all(axes.viewLim.contains(*point) for point in result.critical.surface)


def test_ticks_in_feet_are_round_and_in_the_right_place(section):
    axes = Figure().add_subplot(xlim=(0, 90))
    label_axes(axes, section, LIGHT, "ft")
    ticks = axes.get_xticks()
    feet = [float(axes.xaxis.get_major_formatter()(tick)) for tick in ticks]
    assert feet == pytest.approx(ticks / 0.3048)
    assert all(value % 10 == 0 for value in feet)


def test_pictures_show_every_material_whatever_its_name(section, result, tmp_path):
    logs = [Log("$BH^1$", 60.0, -3.0, 20.0, ((20.0, 11.0, "=till"), (11.0, 5.0, "unknown")))]
    for name in ("a.PNG", "a.svg"):
        save_figure(tmp_path / name, section, result, logs=logs)
    pixels = np.unique(np.round(imread(tmp_path / "a.PNG", "png")[..., :3] * 255).astype(int) @ (65536, 256, 1))
    assert {int(colour[1:], 16) for colour in LIGHT.material_colours(section).values()} <= set(pixels)
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")


def test_a_failing_slope_is_never_rounded_up_to_one():
    assert [fs_text(0.9996), fs_text(0.996, 2), fs_text(1.0004), fs_text(0.9874)] == ["0.999", "0.99", "1.000", "0.987"]
