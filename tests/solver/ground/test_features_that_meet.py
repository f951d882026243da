"""Features that meet at one place on a hillside, where a long even plane cannot show it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from headscarp.solver.options import SectionOptions
from headscarp.solver.output.wording import brief_basis
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.description import Circle
from headscarp.solver.section.model.file import section_from_json
from headscarp.tests.solver.ground.bank import CREST, SOIL, TOE, Bank
from headscarp.tests.solver.ground.closed_form import Column, Soil, least
from headscarp.tests.solver.ground.hillside import BEARING, Hillside, cells_at, line_result, on_surface, sweep_fs

FACE = math.degrees(math.atan(0.5))
PLAIN = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32, **SOIL}
BISHOP = SectionOptions("bishop")
RAIN = {"rain": [[10, 25]]}


@pytest.fixture
def bank(land):
    return Bank(land)


def three_cuts(hillside, station=0.0, **words):
    with hillside.ground(**words) as ground:
        section = analyse(hillside.section(ground), effort="quick")
        return np.array([hillside.cell(ground, station), section.fs, sweep_fs(ground, hillside.line)])


def test_a_pond_at_the_foot_does_not_stop_a_storm_on_the_hill(land):
    hill = Hillside(land, [(-100, 200), (100, 100)], cell=5.0)
    right = least(Column(FACE, (Soil(1.5, **PLAIN),), rain=((10, 25),))).fs
    found = three_cuts(hill, soil=SOIL, depth=1.5, storm=RAIN, lake=103)
    assert right < 0.7 * least(Column(FACE, (Soil(1.5, **PLAIN),))).fs
    assert found == pytest.approx([right] * 3, rel=0.03)


def test_a_floor_below_the_slide_and_the_table_hides_none_of_a_storm(bank):
    shallow, deep = (three_cuts(bank, depth=depth, water={"depth": 2}, storm=RAIN) for depth in (8, 30))
    assert deep[1:] == pytest.approx(shallow[1:], rel=0.01)
    assert deep[0] <= shallow[0] * 1.01


def test_a_millimetre_of_rain_on_piezometers_does_next_to_nothing(bank):
    water = bank.piezometers(1.5)
    assert three_cuts(bank, water=water, storm={"rain": [[1, 1]]}) == pytest.approx(
        three_cuts(bank, water=water), rel=0.005
    )


def test_a_storm_counts_under_the_option_of_both_conditions(bank):
    words = {"soil": {"undrained_strength": 60}, "condition": "undrained", "depth": 2}
    with bank.ground(**words, storm=RAIN) as wet, bank.ground(**words) as calm:
        stormy, without = (
            line_result(each, bank.line, SectionOptions("bishop", condition="both")) for each in (wet, calm)
        )
        undrained = line_result(wet, bank.line, BISHOP)
    assert stormy.fs < 0.85 * without.fs
    assert "storm" in " ".join(stormy.counted)
    assert "storm" in " ".join(undrained.uncounted)
    assert "storm" not in " ".join(undrained.counted)


def test_the_option_of_a_drawdown_leaves_the_bank_saturated(bank):
    soil = {"saturated_unit_weight": 21}
    with bank.ground(soil=soil, lake=CREST + 1) as full, bank.ground(soil=soil, water={"depth": 0}) as soaked:
        emptied = line_result(full, bank.line, SectionOptions("bishop", drawdown=TOE - 1))
        assert emptied.fs == pytest.approx(line_result(soaked, bank.line, BISHOP).fs, rel=0.005)


def test_a_small_drawdown_leaves_artesian_pressure_above_the_lake(bank):
    words = {"water": bank.piezometers(-0.8), "lake": TOE + 0.5, "soil": {"cohesion": 12}}
    assert three_cuts(bank, **words, drawdown=TOE + 0.48) == pytest.approx(three_cuts(bank, **words), rel=0.01)


def test_ru_under_a_lake_is_the_buoyant_bank(bank):
    buoyant = three_cuts(bank, soil={"unit_weight": 19 - 9.81})
    for depth in (0.5, 80):
        assert three_cuts(bank, soil={"ru": 0.3}, lake=CREST + depth) == pytest.approx(buoyant, rel=0.01)


class TestALakeBehindADam:
    """A hill, a lake at 106, a dam from station 0 to 8 whose crest is at 108, and a lower valley beyond it."""

    LEVEL = 106.0

    @pytest.fixture
    def valley(self, land):
        hill, dam = [(-76, 112), (-60, 112), (-36, 100)], [(-16, 100), (0, 108), (8, 108), (36, 94), (76, 94)]
        return Hillside(land, hill + dam, cell=1.0)

    def grounds(self, valley):
        lake = valley.polygons([valley.strip(-48, -4)], [self.LEVEL])
        return [valley.ground(depth=5, **words) for words in ({"lake": lake}, {"lake": self.LEVEL}, {})]

    def cuts(self, valley, ground, start, end, stations):
        line = valley.place(start, end)
        return [
            *cells_at(ground, valley.place(*stations)),
            line_result(ground, line, BISHOP).fs,
            sweep_fs(ground, line),
        ]

    def test_its_bank_is_as_wet_as_if_the_level_were_a_number(self, valley):
        confined, everywhere, dry = (self.cuts(valley, each, -76, -26, (-52, -42)) for each in self.grounds(valley))
        assert confined == pytest.approx(everywhere, rel=0.005)
        assert confined != pytest.approx(dry, rel=0.03)

    def test_the_ground_beyond_the_dam_is_not_flooded(self, valley):
        confined, everywhere, dry = (self.cuts(valley, each, 9, 70, (18, 30)) for each in self.grounds(valley))
        assert confined == pytest.approx(dry, rel=0.005)
        assert confined != pytest.approx(everywhere, rel=0.03)

    def test_a_line_across_it_all_has_the_wet_bank_and_the_dry_valley(self, valley):
        confined, everywhere, dry = (valley.section(each) for each in self.grounds(valley))
        in_the_bank, beyond = Circle(76 - 42, 121, 22), Circle(76 + 32, 121, 27.5)
        for circle, alike in ((in_the_bank, everywhere), (beyond, dry)):
            assert on_surface(confined, circle).fs == pytest.approx(on_surface(alike, circle).fs, rel=0.005)

    def test_there_is_no_verdict_where_seepage_through_it_would_fail_it(self, valley):
        lake = valley.polygons([valley.strip(-48, -4)], [self.LEVEL])
        dupuit = valley.raster(lambda at: 94 + 12 * np.sqrt(np.clip((36 - at) / 40, 0, 1)))
        dry, wet = (
            analyse(valley.section(valley.ground(depth=15, lake=lake, required_fs=1.3, **words)), "bishop")
            for words in ({}, {"water": {"elevation": dupuit}})
        )
        assert wet.fs < 1.3 < dry.fs and dry.met is None and wet.basis.doubt is None
        assert (dry.basis.doubt.cause, dry.basis.doubt.fs) == ("seepage", pytest.approx(wet.fs, rel=0.02))


@pytest.mark.parametrize("outline", [None, 0.0, 3.0], ids=["a level", "its shore", "short of its shore"])
def test_cells_by_a_shore_pass_from_the_dry_fs_to_the_drowned_one(land, outline):
    hill = Hillside(land, [(-60, 130), (60, 70)], cell=1.0)
    lake = 100.0 if outline is None else hill.polygons([hill.strip(start=outline)], [100.0])
    with hill.ground(depth=4, lake=lake) as ground:
        found = cells_at(ground, hill.place(*range(-12, 9, 2)))
    dry, drowned = (least(Column(FACE, (Soil(4, **PLAIN),), lake=depth)).fs for depth in (math.inf, -1))
    half = (5 + (4 * 19 - 2 * 9.81) * 0.8 * math.tan(math.radians(32))) / ((4 * 19 - 2 * 9.81) * 0.4)
    assert [found[0], found[4], found[-1]] == pytest.approx([dry, half, drowned], rel=0.015)
    assert (np.diff(found) > -1e-3).all()


def test_a_storm_that_fills_a_lakes_bank_leaves_it_no_buoyancy(land):
    hill = Hillside(land, [(-60, 130), (60, 70)], cell=1.0)
    words = {"soil": SOIL, "depth": 4, "storm": {"rain": [[2000, 100]]}}
    with hill.ground(lake=100, **words) as bank, hill.ground(**words) as alone:
        assert hill.cell(bank, -4) == pytest.approx(hill.cell(alone, -4), rel=0.005)


def test_piezometers_deep_in_the_rock_do_not_change_a_drawdown(bank):
    words = {"lake": CREST - 1, "drawdown": TOE + 1}
    assert three_cuts(bank, water=bank.piezometers(60), **words) == pytest.approx(three_cuts(bank, **words), rel=0.01)


def test_a_trace_of_recharge_does_not_fill_level_ground(bank):
    water = {"recharge": 1e-6, "transmissivity": 40, "catchment": 100}
    assert three_cuts(bank, water=water) == pytest.approx(three_cuts(bank), rel=0.002)


def test_an_outcrop_up_the_hill_does_not_cut_the_soil_below_it_into_pieces(land):
    hill = Hillside(land, [(-100, 200), (100, 93.7)], cell=2.0)
    zones = hill.polygons([hill.strip(end=-60), hill.strip(start=-60)], ["rock", "soil"])
    materials = {"soil": PLAIN, "rock": {"impenetrable": True}}
    layers = [{"material": zones}, {"material": "rock", "top": {"depth": 2}}]
    with hill.ground(materials=materials, layers=layers, root_cohesion=1) as ground:
        result, cell = analyse(hill.section(ground), effort="sweep"), hill.cell(ground)
    assert result.fs == pytest.approx(cell, rel=0.03) and not any("beneath" in text for text in result.warnings)


def test_a_crack_that_would_pass_the_rock_stops_there_with_its_water(bank):
    clay = {"cohesion": None, "friction_angle": None, "undrained_strength": 35}
    cracks = ({"depth": 9, "water_fill": 1}, {"water_fill": 1}, {"depth": 2.49, "water_fill": 1}, None)
    deep, default, to_the_rock, none = (three_cuts(bank, soil=clay, depth=2.5, tension_crack=each) for each in cracks)
    assert deep == pytest.approx(to_the_rock, rel=0.02)
    assert default == pytest.approx(to_the_rock, rel=0.02)
    assert (deep[1:] < 0.9 * none[1:]).all()
    assert deep[0] == none[0]


def test_roots_add_to_the_cohesion_of_bedding(bank):
    def beds(more):
        bedding = {**bank.plane(0, FACE)["plane"], "cohesion": 1 + more, "friction_angle": 20}
        return {"cohesion": 15 + more, "bedding": {key: bedding[key] for key in bedding.keys() - {"x", "y", "z"}}}

    rooted = three_cuts(bank, soil=beds(0), depth=2, root_cohesion=6)
    assert rooted == pytest.approx(three_cuts(bank, soil=beds(6), depth=2), rel=0.005)


def test_roots_reach_two_metres_in_soil_with_no_base(bank):
    def cuts(**roots):
        with bank.ground(layers=[{"material": "soil"}], root_cohesion=10, **roots) as ground:
            return np.array([line_result(ground, bank.line, BISHOP).fs, sweep_fs(ground, bank.line)])

    by_default = cuts()
    assert by_default == pytest.approx(cuts(root_depth=2), rel=0.005)
    assert (by_default < 0.95 * cuts(root_depth=30)).all()


class TestASeamInACliff:
    """The face falls at 45°, and a seam 0.1 m thick lies 4 m under its middle."""

    WEAK = Soil(4.1, unit_weight=22, cohesion=3, friction_angle=16)

    @pytest.fixture
    def cliff(self, land):
        return Hillside(land, [(-30, 116), (-8, 116), (8, 100), (30, 100)], cell=1.0)

    def words(self, cliff, dip, turn, weak=True):
        strong = {"unit_weight": 22, "cohesion": 60, "friction_angle": 38}
        seam = {**strong, "cohesion": 3, "friction_angle": 16} if weak else strong
        tops = [{"material": name, "top": cliff.plane(at, dip, turn)} for name, at in (("seam", 4), ("rock", 4.1))]
        materials = {"stone": strong, "seam": seam, "rock": {"impenetrable": True}}
        return {"materials": materials, "layers": [{"material": "stone"}, *tops]}

    @pytest.mark.parametrize(("dip", "turn"), [(20, 180), (30, 130), (60, 0)])
    def test_a_cell_does_not_slide_on_it_into_the_hill_or_steeply_down(self, cliff, dip, turn):
        weak, strong = (cliff.cell(cliff.ground(**self.words(cliff, dip, turn, each))) for each in (True, False))
        assert weak == pytest.approx(strong, rel=0.03)

    @pytest.mark.parametrize(("dip", "turn"), [(25, 0), (35, 40), (48, 0)])
    def test_a_cell_slides_on_it_at_its_apparent_dip(self, cliff, dip, turn):
        apparent = math.degrees(math.atan(math.tan(math.radians(dip)) * math.cos(math.radians(turn))))
        right = least(Column(min(apparent, 45), (self.WEAK,))).fs
        assert cliff.cell(cliff.ground(**self.words(cliff, dip, turn))) == pytest.approx(right, rel=0.01)

    def test_every_cut_fails_only_where_it_dips_out_of_the_face(self, cliff):
        assert (three_cuts(cliff, **self.words(cliff, 25, 180)) > 1.5).all()
        assert (three_cuts(cliff, **self.words(cliff, 25, 0)) < 1).all()


def test_the_default_least_depth_does_not_hide_a_weak_cover_on_deep_strong_soil(land):
    hill = Hillside(land, [(-150, 250), (150, 100)], cell=10.0)
    cover = {**PLAIN, "cohesion": 1, "friction_angle": 27}
    materials = {"cover": cover, "till": {**PLAIN, "cohesion": 45}, "rock": {"impenetrable": True}}
    layers = [
        {"material": "cover"},
        {"material": "till", "top": {"depth": 1.4}},
        {"material": "rock", "top": {"depth": 24}},
    ]
    right = least(Column(FACE, (Soil(1.4, **cover),), table=0.0)).fs
    found = three_cuts(hill, materials=materials, layers=layers, water={"depth": 0})
    assert found == pytest.approx([right] * 3, rel=0.03)


def test_a_thin_slab_that_a_storm_wets_first_is_named_with_its_fs(land):
    hill = Hillside(land, [(-100, 200), (100, 100)], cell=5.0)
    with hill.ground(soil={**SOIL, "cohesion": 0}, depth=2, storm={"rain": [[6, 10], [2, 30]]}) as ground:
        section, cell = replace(hill.section(ground, min_depth=1.0), required_fs=0.65), hill.cell(ground)
    result = analyse(section, effort="quick")
    assert cell < 0.65 < result.fs and result.met is None
    assert f"{result.basis.doubt.fs:.2f} in a thin slab" in brief_basis(result.basis)
    (warning,) = (text for text in result.warnings if "leaves out a slab" in text)
    assert float(warning.split()[-1].rstrip(".")) == pytest.approx(cell, rel=0.03)


def test_beds_that_crop_out_more_gently_than_the_slope_count_in_the_cell(land):
    hill = Hillside(land, [(-100, 200), (100, 100)], cell=5.0)
    beds = {"dip": 17, "dip_direction": BEARING, "cohesion": 0, "friction_angle": 13}
    with hill.ground(soil={"bedding": beds}) as ground:
        cell, section = hill.cell(ground), analyse(hill.section(ground)).fs
    assert cell == pytest.approx(math.tan(math.radians(13)) / math.tan(math.radians(22)), rel=1e-3)
    assert section == pytest.approx(cell, rel=0.1)


def test_a_seam_into_the_hill_is_the_same_as_planes_and_as_rasters(land):
    hill = Hillside(land, [(-100, 200), (100, 100)], cell=5.0)
    materials = {
        "cap": {**PLAIN, "cohesion": 80},
        "seam": {**PLAIN, "friction_angle": 12},
        "rock": {"impenetrable": True},
    }

    def cell(top):
        layers = [{"material": "cap"}, {"material": "seam", "top": top(8)}, {"material": "rock", "top": top(8.2)}]
        with hill.ground(materials=materials, layers=layers) as ground:
            return hill.cell(ground)

    planes = cell(lambda depth: hill.plane(depth, 20, 180))
    rasters = cell(lambda depth: {"elevation": hill.raster(lambda at: 150 - depth + at * math.tan(math.radians(20)))})
    right = least(Column(FACE, (Soil(8, **materials["cap"]),))).fs
    assert [planes, rasters] == pytest.approx([right] * 2, rel=0.01)


def test_a_lake_raster_may_mark_the_land_with_zero(bank):
    level = (CREST + TOE) / 2
    mapped = bank.raster(lambda station: np.where(bank.height(station) < level, level, 0.0))
    with bank.ground(lake=mapped, depth=12) as zeros, bank.ground(lake=level, depth=12) as number:
        assert line_result(zeros, bank.line, BISHOP).fs == pytest.approx(
            line_result(number, bank.line, BISHOP).fs, 0.02
        )


def test_roots_on_bedding_give_a_section_the_cells_fs_as_the_slope_lengthens(land):
    bedding = {"dip": FACE, "dip_direction": BEARING, "cohesion": 1, "friction_angle": 22}
    right = least(Column(FACE, (Soil(2, 19, cohesion=1, friction_angle=22),), root_cohesion=8)).fs
    short, long = (
        three_cuts(
            Hillside(land, [(-half, half), (half, 0)], cell=half / 20),
            soil={"cohesion": 20, "bedding": bedding},
            depth=2,
            root_cohesion=8,
        )
        for half in (100, 1000)
    )
    assert short[0] == pytest.approx(right, rel=1e-3) and (short[1:] > 1.02 * right).all()
    assert long == pytest.approx([right] * 3, rel=0.01)


def test_every_cut_finds_the_weak_plane_on_an_undrained_datum(land):
    hill = Hillside(land, [(-500, 300), (500, 100)], cell=25.0)
    clay = {"unit_weight": 18, "undrained_strength": 12, "undrained_gradient": 6, "undrained_datum": hill.level(4)}
    layers = [{"material": "clay"}, {"material": "rock", "top": {"depth": 12}}]
    found = three_cuts(hill, materials={"clay": clay, "rock": {"impenetrable": True}}, layers=layers)
    assert found == pytest.approx([12 / (18 * 4 * 0.2 / 1.04)] * 3, rel=0.03)


@pytest.mark.parametrize("effort", ["sweep", "full"])
def test_a_slide_that_feels_no_rain_hides_the_storm_from_no_other(effort):
    def solved(strength):
        materials = {
            "sand": {**PLAIN, "diffusivity": 1e-3},
            "clay": {"unit_weight": 18, "undrained_strength": strength},
            "rock": {"impenetrable": True},
        }
        layers = [
            {"material": "sand"},
            {"material": "clay", "top": [[100, 30], [160, 30]]},
            {"material": "rock", "top": [[0, 37], [30, 37], [70, 17], [100, 17], [105, 10], [160, 10]]},
        ]
        ground = [[0, 40], [30, 40], [70, 20], [120, 20], [132, 12], [160, 12]]
        words = {"ground": ground, "materials": materials, "layers": layers, "storm": {"rain": [[12, 40]]}}
        return analyse(section_from_json({"format": "headscarp-section", "version": 1, **words}), effort=effort)

    alone, beside = solved(100), solved(10)
    (upper,) = (slide for slide in beside.slides if slide.start < 50 < slide.end)
    assert beside.fs < 0.6 * alone.fs and upper.hour > 0
    assert [upper.fs, np.interp(50, beside.envelope.x, beside.envelope.fs)] == pytest.approx([alone.fs] * 2, rel=0.02)
