import pytest

from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.model.file import model_from_json, model_to_json
from headscarp.solver.ground.model.first_look import first_look
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.site.surfaces.interpolation import read_points


@pytest.fixture
def pits(site):
    return site.places("pits.csv", ",Soil", ("A", 20, 1), ("B", 60, 3), ("C", 40, ""))


def test_a_point_with_no_value_is_counted_and_left_out(site, pits):
    points = read_points(pits, site.dem, "soil")
    surface = points.surface(points.values)
    assert surface.at(*site.along(40)) == pytest.approx([2])
    assert "1 of 3 points" in surface.warnings[0]


def test_a_point_with_a_word_for_its_value_is_named_and_left_out(site):
    path = site.places("odd.csv", ",Soil", ("A", 20, 1), ("B", 60, 3), ("C", 40, "deep"))
    points = read_points(path, site.dem, "soil")
    assert (points.values.tolist(), len(points.warnings), '"deep"' in points.warnings[0]) == ([1, 3], 1, True)


@pytest.mark.parametrize(("end", "extrapolated"), [(70, False), (190, True)])
def test_a_section_says_where_it_is_far_from_the_points(site, pits, end, extrapolated):
    data = model_to_json(first_look())
    data["layers"][1]["top"]["depth"] = {"points": pits, "field": "soil"}
    cut = cut_section(Ground(model_from_json(data), site.dem), list(zip(*site.along(10, end))))
    assert height(cut.section.ground, 30.0) - height(cut.section.layers[1].top, 30.0) == pytest.approx(2, abs=0.01)
    assert any("extrapolation" in text for text in cut.warnings) == extrapolated
