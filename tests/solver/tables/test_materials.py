import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.tables.materials import read_materials, write_materials

MATERIALS = {
    "=till": {"unit_weight": 19.5, "cohesion": 5, "friction_angle": 32, "conductivity": 1e-6},
    "blå lera": {"specific_gravity": 2.7, "void_ratio": 0.9, "undrained_strength": 35, "undrained_gradient": 1.125},
    "rock": {"impenetrable": True},
}


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "soils.csv").write_text(text, encoding="utf-8")
        return read_materials(tmp_path / "soils.csv")

    return read


def test_an_exported_table_reads_back(tmp_path):
    assert write_materials(tmp_path / "soils.csv", MATERIALS) == ()
    table = read_materials(tmp_path / "soils.csv")
    assert (table.materials, table.warnings) == (MATERIALS, ())


def test_what_a_table_cannot_hold_is_named(tmp_path):
    (warning,) = write_materials(tmp_path / "soils.csv", {"till": {"unit_weight": 19, "cohesion": {"raster": "c.tif"}}})
    assert "till (cohesion)" in warning


@pytest.mark.parametrize(
    "text",
    [
        "Soil;γ (kN/m³);c′ (kPa);φ′ (°)\ntill;19,62;10;30",
        "PHI,Material,Cohesion c' [kN/m2],Unit weight γ\n30,till,10,19.62",
        "name,density,c,friction angle\n,kg/m3,MPa,degrees\ntill,2000,0.01,30",
        "name,unit_weight_pcf,cohesion_psf,phi_deg\ntill,124.9,208.85,30",
    ],
)
def test_symbols_synonyms_and_units(read, text):
    table = read(text)
    expected = {"unit_weight": 19.62, "cohesion": 10, "friction_angle": 30}
    assert (table.materials["till"], table.warnings) == (pytest.approx(expected, rel=1e-4), ())


def test_dry_and_buoyant_weights_are_not_taken_for_the_moist_one(read):
    table = read("name,γ′,gamma_d,γ (kN/m3),c,phi,K_s\ntill,9,16,19,5,30,1e-6")
    assert (table.materials["till"]["unit_weight"], len(table.warnings)) == (19, 1)


def test_doubts_are_named(read):
    unused, radians = read("name,gamma,c,phi,E\ntill,19,5,0.6,30000").warnings
    assert unused.endswith(": E.")
    assert "radians" in radians


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,gamma,c,phi\ntill,19,5,30\n Till ,19,5,30", "line 3.*twice"),
        ("name,gamma,c,phi\ntill,19000,5,30", "N/m³"),
        ("name,gamma,c,phi\ntill,19,5,", "both cohesion and a friction angle"),
        ("name,c,phi\ntill,5,30", "needs a unit weight"),
        ("name,impenetrable\nrock,maybe", "yes or no"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
