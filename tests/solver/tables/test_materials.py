import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.materials.material_table import read_materials, write_materials

MATERIALS = {
    "=till": {"unit_weight": 19.5, "cohesion": 5, "friction_angle": 32, "conductivity": 1e-6},
    "blå lera": {"specific_gravity": 2.7, "void_ratio": 0.9, "undrained_strength": 35, "undrained_gradient": 1.125},
    "rock": {"impenetrable": True},
}


@pytest.fixture
def read(tmp_path):
    def read(text, **choices):
        (tmp_path / "soils.csv").write_text(text, encoding="utf-8")
        return read_materials(tmp_path / "soils.csv", Choices(**choices))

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
        "name,Design unit weight (kN/m3),peak c' (kPa),phi' peak\ntill,19.62,10,30",
        "name,gamma (x10³ N/m3),c (10^-2 MPa),phi\ntill,19.62,1,30",
        "Property,till,rock\nUnit weight (kN/m3),19.62,22\nc' (MPa),0.01,1\nphi',30,40",
        "Site A\n;Symbol;Unit;till;Source\nBulk density;ρ;t/m3;2,0;lab\nStrength;;;;\nCohesion;c;kPa;10;lab\n"
        "Friction angle;φ;deg;30;guess",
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
    radians, unused = read("name,gamma,c,phi,E\ntill,19,5,0.6,30000\nsand,19,0,33,50000").warnings
    assert unused.endswith(": E.")
    assert "radians" in radians


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,gamma,c,phi\ntill,19000,5,30", "N/m³"),
        ("name,gamma,c,phi\ntill,19,5,", "both cohesion and a friction angle"),
        ("name,c,phi\ntill,5,30", "needs a unit weight"),
        ("name,impenetrable\nrock,maybe", "yes or no"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_account_names_each_column_and_its_unit(read):
    assert str(read("soil,density (t/m3),c,phi,colour\ntill,2,5,30,grey\nsand,1.9,0,34,red").account) == (
        'soils.csv: 2 materials: till, sand. With unit weight from "density (t/m3)" in t/m3, cohesion from '
        '"c" in kPa (assumed), friction angle from "phi" in deg (assumed). Not used: "colour".'
    )


@pytest.mark.parametrize("row", ["peat,11,5,", "peat,11,soft,20", "peat,11,5,95", ",11,5,20"])
def test_an_odd_row_is_left_out_and_named(read, row):
    table = read(f"name,gamma,c,phi\ntill,19,5,30\n{row}\nsand,18,0,34")
    assert list(table.materials) == ["till", "sand"]
    assert "line 3" in table.warnings[0]


@pytest.mark.parametrize(
    ("header", "row", "role", "columns", "units"),
    [
        ("gamma,cohesion,effective cohesion,phi", "19.62,60,10,30", "cohesion", "effective cohesion", ""),
        ("gamma,c,phi (residual),phi (peak)", "19.62,10,14,30", "friction_angle", "phi (peak)", ""),
        ("gamma,c,phi' res (deg),phi' peak (deg)", "19.62,10,14,30", "friction_angle", "phi' peak (deg)", ""),
        ("gamma,Remoulded cohesion,top,phi", "19.62,2,10,30", "cohesion", "top", ""),
        ("gamma,c,phi", "19.62,1.01937,30\n\nUnits: kN/m3; t/m2; degrees", "cohesion", "", "t/m²"),
        ("gamma_d,wet,c,phi", "16,19.62,10,30", "unit_weight", "wet", ""),
        ("density,c,phi", "2,10,30", "unit_weight", "", "t/m³"),
        ("gamma,c,phi", "124.9,10,30", "unit_weight", "", "pcf"),
        ("gamma (pcf),c,phi", "124.9,208.85,30", "cohesion", "", "psf"),
        ("gamma,c (t/ft2),phi", "19.62,0.10443,30", "cohesion", "", "tsf"),
        ("gamma,c,phi", "19.62,10,0.5236", "friction_angle", "", "rad"),
    ],
)
def test_what_the_table_leaves_open_is_asked_and_can_be_answered(read, header, row, role, columns, units):
    text = f"name,{header}\ntill,{row}"
    with pytest.raises(QuestionError) as question:
        read(text)
    assert question.value.role == role
    answer = (
        {"columns": {role: columns}}
        if columns
        else {"units": {role: units, "cohesion": units * (role == "cohesion") or "kPa"}}
    )
    expected = {"unit_weight": 19.62, "cohesion": 10, "friction_angle": 30}
    assert read(text, **answer).materials["till"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("unit", ["x10-6 m/s", "×10⁻⁶ m/s", "10^-4 cm/s", "1E-6 m/s", "m/s x 10-6", "µm/s"])
def test_a_unit_may_have_a_power_of_ten(read, unit):
    assert read(f"name,gamma,c,phi,k ({unit})\ntill,19,5,30,2").materials["till"]["conductivity"] == pytest.approx(2e-6)


def test_a_power_of_ten_may_stand_before_the_unit(read):
    table = read("name,gamma,c,phi,k x10-6 (m/s)\ntill,19,5,30,2", columns={"conductivity": "k x10-6 (m/s)"})
    assert table.materials["till"]["conductivity"] == pytest.approx(2e-6)


def test_a_conductivity_that_may_have_been_multiplied_is_asked_about(read):
    text = "name,gamma,c,phi,k (x10^6 m/s)\ntill,19,5,30,2"
    with pytest.raises(QuestionError) as question:
        read(text)
    answered = read(text, units={"conductivity": question.value.candidates[0]})
    assert answered.materials["till"]["conductivity"] == pytest.approx(2e-6)


@pytest.mark.parametrize(("cases", "names"), [(("low", "high"), ("low", "high")), (("", ""), ("line 2", "line 4"))])
def test_rows_of_one_name_that_differ_are_materials_of_their_own(read, cases, names):
    table = read("name,case,gamma,c,phi\ntill,{},19,5,30\nsand,,18,0,34\n Till ,{},19,5,31".format(*cases))
    angles = {name: material["friction_angle"] for name, material in table.materials.items()}
    assert angles == {f"till ({names[0]})": 30, f"till ({names[1]})": 31, "sand": 34}
    assert 'no "till"' in table.warnings[0]


def test_an_odd_material_is_named_by_its_column(read):
    table = read("Parameter,till,peat,sand\ngamma,19,11,18\nc,5,soft,0\nphi,30,20,34")
    assert list(table.materials) == ["till", "sand"] and "column 3" in table.warnings[0]


@pytest.mark.parametrize("angle", ["26°30'", "26° 30′", "26º30′00″", "26d30m"])
def test_an_angle_may_have_minutes(read, angle):
    materials = read(f"name;unit weight;cohesion;phi\ntill;19;5;{angle}\nsand;19;0;33").materials
    assert [one["friction_angle"] for one in materials.values()] == pytest.approx([26.5, 33])
