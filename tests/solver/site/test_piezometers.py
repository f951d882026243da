import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.site.site_sources import Piezometers
from headscarp.solver.site.water.piezometers import load_heads

READINGS = (
    "A,2020-03-01,2",
    "A,2020-01-15,1",
    "A,2020-06-30,4",
    "B,2020-06-30,6",
    "B,2020-01-15,5",
    "B,2020-03-02,dry",
)


@pytest.fixture
def load(site):
    def load(header, *readings, **options):
        places = site.places("places.csv", "", ("A", 50), ("B", 150))
        return load_heads(
            Piezometers(places, site.table("readings.csv", header, *readings), **options), site.gis, site.dem
        )

    return load


def depths(site, heads, *x):
    ground = site.dem.heights(*site.along(*x))
    return ground - heads.elevation(*site.along(*x), ground)


@pytest.mark.parametrize(
    ("reading", "expected"), [("highest", [1, 3, 5]), ("latest", [4, 5, 6]), ("2020-03-05", [2, 4, 6])]
)
def test_the_chosen_depths_follow_the_terrain(site, load, reading, expected):
    heads = load("id,date,depth to water", *READINGS, reading=reading)
    assert depths(site, heads, 50, 100, 150) == pytest.approx(expected)
    assert ["were dry" in text for text in heads.warnings] == [True] * (reading == "2020-03-05")


def test_heads_are_joined_as_levels_and_the_highest_is_the_greatest(site, load):
    heads = load("id,head", "A,108", "A,110", "B,130")
    assert depths(site, heads, 100) == pytest.approx(site.height(100) - 120, abs=0.01)


@pytest.mark.parametrize("header", ["id,head", "id,water level (m)", "id,water level (m),depth (m)"])
@pytest.mark.parametrize("levels", ["", "joined", "terrain"])
def test_levels_alone_are_joined_unless_told_to_follow_the_terrain(site, load, header, levels):
    rows = (f"{name},{site.height(x) - 3}{',12' * ('depth' in header)}" for name, x in (("A", 50), ("B", 150)))
    heads = load(header, *rows, levels=levels)
    follows = levels == "terrain" or (not levels and "depth" in header)
    uphill = 3 if follows else site.height(190) - site.height(150) + 3
    assert depths(site, heads, 50, 190) == pytest.approx([3, uphill], abs=0.01)
    assert ("follows the terrain" if follows else "joined as levels") in str(heads.accounts[-1])
    assert any("much the same depth" in text for text in heads.warnings) == (not levels and not follows)


@pytest.mark.parametrize("other", ["casing depth (m)", "rain"])
def test_a_depth_beside_a_column_that_holds_no_water_is_the_water_s(site, load, other):
    assert depths(site, load(f"id,depth,{other}", "A,2,1", "B,3,2"), 50) == pytest.approx([2])


def test_only_a_reading_makes_a_head_artesian(site, load):
    assert depths(site, load("id,head", "A,110", "B,130"), 1) == pytest.approx([0])
    artesian = load("id,head", f"A,{site.height(50) + 3}", "B,130")
    assert depths(site, artesian, 1, 50) == pytest.approx([-3, -3], abs=0.01)
    assert "A +3.0 m" in artesian.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell"), [("Water level (m bgl)", "3.048"), ("DTW (ft)", "10"), ("water_depth_cm", "304.8")]
)
def test_depths_under_other_names(site, load, header, cell):
    assert depths(site, load(f"well,{header}", f"A,{cell}", "A,-9999"), 50) == pytest.approx([3.048])


def test_readings_beside_their_places(site):
    path = site.places(
        "both.csv", ",ground level,water depth", ("A", 50, 115, 2), ("A", 50, 115, 1), ("B", 150, 144, "Dry")
    )
    heads = load_heads(Piezometers(path), site.gis, site.dem)
    assert depths(site, heads, 150) == pytest.approx([1])
    assert heads.warnings == ("These piezometers never held water, and were left out: B.",)


def test_refusals(load):
    with pytest.raises(InputError, match="no dates"):
        load("id,depth", "A,1", "A,2", reading="latest")
    with pytest.raises(InputError, match="no column of water depth or head"):
        load("id,colour", "A,1")
    with pytest.raises(InputError, match="hole or of the water"):
        load("id,depth,head", "A,1,110")


@pytest.mark.parametrize(
    ("header", "wet", "last", "depth"),
    [
        ("dtw", "2", "dry", 3),
        ("dtw", "2", ">8.00", 8),
        ("dtw,well depth", "2,9", "Dry,9", 9),
        ("dtw,remarks", "2,", "0,dry at base", 3),
        ("dtw", "2", "flowing", 0),
    ],
)
def test_the_latest_reading_may_be_a_word(site, load, header, wet, last, depth):
    rows = (f"A,2020-01-01,{wet.replace('2', '3')}", f"A,2020-02-01,{wet}", f"A,2020-08-01,{last}")
    heads = load(f"id,date,{header}", *rows, reading="latest")
    assert depths(site, heads, 50) == pytest.approx([depth])
    assert ("were dry" if depth else "were flowing") in heads.warnings[0]
    assert depths(site, load(f"id,date,{header}", *rows), 50) == pytest.approx([min(depth, 2)])


def test_a_dry_tip_does_not_hide_a_deeper_one(site, load):
    rows = ("A,2020-01-01,9,7", "A,2020-02-01,9,4", "A,2020-02-02,2,dry")
    assert depths(site, load("id,date,tip depth,dtw", *rows, reading="latest"), 50) == pytest.approx([4])


def test_an_odd_date_does_not_hide_the_highest_reading(site, load):
    heads = load("id,date,dtw", "A,2020-01-01,3", "A,spring,1", "A,2020-03-01,blocked", "A,2020-04-01,3..5")
    assert depths(site, heads, 50) == pytest.approx([1])
    assert ["line 5" in heads.warnings[0], "line 3" in heads.warnings[1]] == [True, True]


def test_a_name_may_stand_only_on_its_first_row(site, load):
    assert depths(site, load("id,dtw", "A,3", ",2", "B,5", ",4"), 50, 150) == pytest.approx([2, 4])
