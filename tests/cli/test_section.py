import csv
import json
import math

import pytest

from headscarp.solver.section.analysis import METHODS

ACADS = {
    "format": "headscarp-section",
    "version": 1,
    "name": "ACADS 1(a)",
    "ground": [[20, 25], [30, 25], [50, 35], [70, 35]],
    "materials": {"fill": {"unit_weight": 20, "cohesion": 3, "friction_angle": 19.6}},
    "layers": [{"material": "fill"}],
    "search": {"kind": "circular"},
}
WEDGE = {
    **ACADS,
    "search": None,
    "ground": [[0, 0], [10, 0], [20, 10], [50, 10]],
    "materials": {"fill": {"unit_weight": 20, "cohesion": 10, "friction_angle": 25, "undrained_strength": 20}},
    "surface": {"polyline": [[10, 0], [30, 10]]},
}
WEIGHT, LENGTH, DIP = 20 * 50, math.hypot(20, 10), math.atan(0.5)


def wedge_fs(cohesion=10, friction=25, kh=0.0):
    normal, shear = math.cos(DIP) - kh * math.sin(DIP), math.sin(DIP) + kh * math.cos(DIP)
    return (cohesion * LENGTH + WEIGHT * normal * math.tan(math.radians(friction))) / (WEIGHT * shear)


@pytest.fixture
def solve(command, tmp_path):
    def solve(section, *words):
        (tmp_path / "in.json").write_text(json.dumps({k: v for k, v in section.items() if v is not None}))
        return command("section", tmp_path / "in.json", *words)

    return solve


def test_json_holds_the_published_fs_of_each_method(solve):
    results = solve(ACADS, "--method", "bishop", "--method", "spencer", "--json").json["results"]
    assert {name: result["fs"] for name, result in results.items()} == pytest.approx(
        {"bishop": 0.987, "spencer": 0.986}, rel=0.01
    )
    assert results["bishop"]["surface"][0] == pytest.approx([30, 25], abs=0.5)
    assert results["bishop"]["seconds"] > 0
    assert isinstance(results["bishop"]["warnings"], list)


def test_the_default_is_spencer(solve):
    assert list(solve(WEDGE, "--json").json["results"]) == ["spencer"]


def test_all_methods_come_in_the_usual_order(solve):
    assert tuple(solve(ACADS, "--method", "all", "--json").json["results"]) == tuple(METHODS)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ((), wedge_fs()),
        (("--kh", "0.2"), wedge_fs(kh=0.2)),
        (("--condition", "undrained"), wedge_fs(20, 0)),
        (("--condition", "both"), min(wedge_fs(), wedge_fs(20, 0))),
    ],
)
def test_options_give_the_wedges_closed_form(solve, words, expected):
    result = solve(WEDGE, "--method", "janbu", "--json", *words).json["results"]["janbu"]
    assert result["fs"] == pytest.approx(expected, rel=1e-3)


def test_a_full_crack_gives_the_cracked_wedges_closed_form(solve):
    result = solve(WEDGE, "--method", "janbu", "--crack-depth", 2, "--crack-water", 1, "--json").json["results"][
        "janbu"
    ]
    weight, thrust = WEIGHT - 20 * 4, 0.5 * 9.81 * 2**2
    normal, shear = weight * math.cos(DIP) - thrust * math.sin(DIP), weight * math.sin(DIP) + thrust * math.cos(DIP)
    assert result["fs"] == pytest.approx((10 * 0.8 * LENGTH + normal * math.tan(math.radians(25))) / shear, rel=1e-3)


def test_limits_hold_the_slide(solve):
    limits = ("--entry", 60, 65, "--exit", 22, 28, "--min-depth", 8)
    result = solve(ACADS, "--method", "bishop", "--json", *limits).json["results"]["bishop"]
    assert 22 - 1e-3 <= result["surface"][0][0] <= 28 + 1e-3
    assert 60 - 1e-3 <= result["surface"][-1][0] <= 65 + 1e-3
    assert result["depth"] >= 8 - 1e-2


def test_the_table_says_whether_the_required_fs_is_met(solve):
    assert "  NOT met" in solve(ACADS, "--method", "bishop", "--required-fs", 1.5).out
    assert "  met" in solve(ACADS, "--method", "bishop", "--required-fs", 0.9).out


@pytest.mark.parametrize("required", [1.2, 1.5])
def test_a_given_surface_is_a_trial_and_gets_no_verdict(solve, required):
    assert solve(WEDGE, "--required-fs", required).out.endswith("  no verdict  trial surface\n")
    (result,) = solve(WEDGE, "--required-fs", required, "--json").json["results"].values()
    assert result["met"] is None and result["basis"] == ["trial surface"]


def test_a_reverse_question_gives_the_closed_form(solve):
    words = ("--method", "janbu", "--solve-for", "cohesion", "--target-fs", 1.5)
    cohesion = solve(WEDGE, *words, "--json").json["results"]["janbu"]["solved_for"]["value"]
    assert wedge_fs(cohesion) == pytest.approx(1.5, rel=1e-3)
    assert f"a cohesion of {cohesion:.4g} kPa gives FS 1.500; trial surface\n" in solve(WEDGE, *words).out


@pytest.mark.parametrize("target", [1.5, 0.01])
def test_a_reverse_question_states_its_basis_with_or_without_an_answer(solve, target):
    words = ("--method", "janbu", "--kh", 0.1, "--solve-for", "cohesion", "--target-fs", target)
    assert solve(WEDGE, *words).out.endswith("; trial surface; earthquake kh 0.1\n")
    found = solve(WEDGE, *words, "--json").json["results"]["janbu"]["solved_for"]
    assert (found["value"] is None, found["result"]["basis"]) == (target < 1, ["trial surface", "earthquake kh 0.1"])


def test_a_question_with_no_answer_and_a_common_warning_are_each_said_once(solve):
    flooded = {**WEDGE, "piezometric_line": [[0, 1], [50, 1]]}
    outcome = solve(flooded, "--method", "janbu", "--solve-for", "kh", "--target-fs", 5)
    assert outcome.out.count("no kh gives FS 5") == 1
    assert solve(flooded, "--method", "janbu", "--method", "spencer").err.count("taken as standing water") == 1


def test_the_slices_let_a_reader_check_the_fs(solve, tmp_path):
    result = solve(ACADS, "--method", "bishop", "--slice-table", "--csv", tmp_path / "s.csv", "--json").json
    with open(tmp_path / "s.csv", encoding="utf-8-sig") as file:
        rows = [{k.split()[0]: v for k, v in row.items()} for row in csv.DictReader(file)]
    weight, angle, length, normal = (
        [float(row[name]) for row in rows] for name in ("weight", "base_angle", "base_length", "normal_force")
    )
    resisting = 3 * sum(length) + sum(normal) * math.tan(math.radians(19.6))
    driving = sum(w * math.sin(math.radians(a)) for w, a in zip(weight, angle))
    assert resisting / driving == pytest.approx(result["results"]["bishop"]["fs"], rel=2e-3)
    assert [row["weight"] for row in result["results"]["bishop"]["slices"]] == pytest.approx(weight)


def test_a_saved_section_keeps_the_options(solve, command, tmp_path):
    solve(WEDGE, "--kh", 0.2, "--save", tmp_path / "saved.json")
    again = command("section", tmp_path / "saved.json", "--method", "janbu", "--json").json
    assert again["results"]["janbu"]["fs"] == pytest.approx(wedge_fs(kh=0.2), rel=1e-3)


def test_level_ground_has_no_fs_and_still_gets_its_files(solve, tmp_path):
    files = {"--plot": "a.png", "--report": "a.pdf", "--dxf": "a.dxf", "--csv": "a.csv"}
    words = [word for option, name in files.items() for word in (option, tmp_path / name)]
    result = solve({**ACADS, "ground": [[0, 5], [50, 5]]}, "--json", *words).json["results"]["spencer"]
    assert (result["fs"], result["status"]) == (None, "no driving force")
    assert all((tmp_path / name).stat().st_size for name in files.values())


@pytest.mark.parametrize(
    ("option", "name", "cause"),
    [("--plot", "a.jpg", ".png"), ("--dxf", "absent/a.dxf", "folder"), ("--csv", "in.json", "is an input")],
)
def test_a_bad_output_is_refused_before_any_is_written(solve, tmp_path, option, name, cause):
    solve(WEDGE, "--report", tmp_path / "a.pdf", option, tmp_path / name).refused(cause)
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]
