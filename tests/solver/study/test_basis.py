"""An FS never travels without what qualifies it."""

import csv
import html
import json
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

from headscarp.solver.output.drawing import draw_slides
from headscarp.solver.output.dxf import write_dxf
from headscarp.solver.output.figure import save_figure
from headscarp.solver.output.slice_table import write_slices_csv
from headscarp.solver.output.theme import LIGHT
from headscarp.solver.output.wording import brief_basis, headline, marked_fs, qualifiers
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.bands import infinite_slope_along
from headscarp.solver.section.model.file import read_section, section_from_json
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.study.edits import Crack, HeadLimits, MovedTop, MovedWater, Surcharge, TrialCircle
from headscarp.solver.study.exports import export_report, export_section, export_table
from headscarp.solver.study.model import Study
from headscarp.solver.study.questions import on_slide
from headscarp.solver.study.remedies import CrestCut, Drainage, ToeBerm
from headscarp.solver.study.scenarios import Scenario
from headscarp.solver.study.solving import records_of, solve_scenarios

WET = Scenario("Wet", water="saturated")
DEEP = TrialCircle(45, 40, 46)


@pytest.fixture
def solve(bank):
    bank.model |= {"water": {"depth": 5}}
    return lambda *edits, **options: bank.solve(*edits, **{"method": "bishop", "required_fs": 1.0, **options})


@pytest.fixture
def exported(bank, tmp_path):
    """The words of each export, without spaces. Of the report, the first page alone."""

    def run(solution, scenarios=()):
        section, result = solution.section, solution.result
        export_report(tmp_path / "a.pdf", solution, bank.cutter, 1.0, True)
        save_figure(tmp_path / "figure.pdf", section, result)
        write_dxf(tmp_path / "a.dxf", section, result)
        write_slices_csv(tmp_path / "slices.csv", result)
        records = {("bank", name): record for name, record in records_of(solution).items()}
        export_table(tmp_path / "list.csv", Study((solution.plan,), scenarios), records, records)
        words = {name: PdfReader(tmp_path / name).pages[0].extract_text() for name in ("a.pdf", "figure.pdf")}
        words["a.dxf"] = " ".join(
            ezdxf.decode_dxf_unicode(text.dxf.text)
            for text in list(ezdxf.readfile(tmp_path / "a.dxf").query("TEXT"))[::-1]
        )
        words |= {name: (tmp_path / name).read_text(encoding="utf-8") for name in ("slices.csv", "list.csv")}
        return {name: squeezed(html.unescape(text)) for name, text in words.items()}

    return run


def squeezed(text):
    return "".join(text.split()).casefold()


def lacking(exports, *phrases):
    return [(name, phrase) for name, text in exports.items() for phrase in phrases if squeezed(phrase) not in text]


def test_a_trial_surface_is_called_one_everywhere_and_gets_no_verdict(solve, exported, tmp_path):
    searched, trial = solve(required_fs=1.3), solve(DEEP, required_fs=1.3)
    assert searched.result.fs < 1.3 < trial.result.fs
    assert searched.result.met is False and trial.result.met is None and trial.record.met is None
    exports = exported(trial)
    assert not lacking(exports, "trial surface")
    assert not [name for name, text in exports.items() if "ismet" in text or "critical" in text]
    assert {"TRIAL_SURFACE", "CRITICAL_SURFACE"} & {
        e.dxf.layer for e in ezdxf.readfile(tmp_path / "a.dxf").query()
    } == {"TRIAL_SURFACE"}


def test_a_search_within_limits_says_so_and_can_only_fail(solve, exported):
    held = solve(HeadLimits(0, 2), required_fs=1.3)
    assert solve().result.fs < 1.3 < held.result.fs and held.result.met is None
    assert solve(HeadLimits(0, 2), required_fs=2).result.met is False
    assert not lacking(exported(held), "search limits: head")


def test_a_least_depth_is_a_limit_only_where_the_user_sets_it(solve):
    assert headline(solve().result).endswith("drained; required FS 1 is met")
    assert headline(solve(min_depth=3).result).endswith(
        "search limits: least depth; required FS 1 is met within the limits"
    )


@pytest.mark.parametrize(
    ("remedy", "drawn", "layer"),
    [(Drainage(4), "Existing water", "EXISTING_WATER"), (CrestCut(5, 30, 16), "Existing ground", "EXISTING_GROUND")],
)
def test_a_remedy_gives_both_fs_and_both_states(solve, exported, tmp_path, remedy, drawn, layer):
    before, proposed = solve().result.fs, solve(remedy)
    assert proposed.result.basis.existing_fs == before < proposed.result.fs
    exports = exported(proposed)
    assert not lacking(exports, f"proposed with remedies, existing FS {before:.2f}")
    assert not lacking({name: exports[name] for name in ("a.pdf", "figure.pdf")}, remedy.describe(), drawn)
    assert len(ezdxf.readfile(tmp_path / "a.dxf").query(f'POLYLINE[layer=="{layer}"]')) == 1


def test_a_remedy_that_changes_nothing_is_not_claimed(solve):
    result = solve(CrestCut(5, 10, 25)).result
    assert not result.basis.remedies and result.existing is None and "moves no ground" in result.warnings[0]


def test_the_verdict_covers_every_scenario(solve, exported, tmp_path):
    solution = solve(scenarios=(WET,), required_fs=1.1)
    wet = solution.scenarios["Wet"].fs
    assert wet < 1.1 < solution.result.fs and solution.result.met is False
    assert headline(solution.result).endswith("required FS 1.1 is NOT met in scenario Wet")
    exports = exported(solution, (WET,))
    del exports["list.csv"]
    assert not lacking(exports, f"worst scenario Wet, FS {wet:.2f}")
    with (tmp_path / "list.csv").open(encoding="utf-8-sig") as file:
        rows = [(row["scenario"], row["met"], row["all_met"]) for row in csv.DictReader(file)]
    assert rows == [("", "met", "NOT met"), ("Wet", "NOT met", "NOT met")]


def test_a_scenario_with_no_fs_prevents_a_pass(solve):
    result = solve(scenarios=(Scenario("Short", condition="undrained"),)).result
    assert result.fs > 1 and result.met is None and "no FS in scenario Short" in headline(result)


def test_an_earthquake_shows_everywhere(solve, exported):
    assert not lacking(exported(solve(kh=0.15)), "earthquake kh 0.15")


def test_a_storm_and_its_hour_show_everywhere(bank, solve, exported, tmp_path):
    for soil in bank.model["materials"].values():
        soil |= {"conductivity": 2e-6, "diffusivity": 1e-3}
    bank.model |= {"max_depth": 15, "storm": {"rain": [[12, 5], [3, 25]]}}
    solution = solve()
    result, exports = solution.result, exported(solution)
    hour = f"{round(result.hour, 1):g} h"
    assert result.hour >= 15 and not lacking(exports, f"storm of 135 mm in 15 h, worst at {hour}")
    assert not lacking(
        {name: exports[name] for name in ("a.pdf", "figure.pdf", "a.dxf")}, "Counted: groundwater, storm"
    )
    assert not lacking(
        {"report": whole_text(tmp_path / "a.pdf")}, "Through the storm", "Hours from the start", "Rain (mm/h)"
    )


def test_a_berm_in_a_storm_soaks_by_its_own_fill_or_has_no_fs(bank, solve):
    for soil in bank.model["materials"].values():
        soil |= {"conductivity": 2e-6, "diffusivity": 1e-3}
    bank.model |= {"max_depth": 15, "storm": {"rain": [[12, 25]]}}
    berm = ToeBerm(40, 60, 4, side_angle=33)
    assert "give the berm's K and D₀" in solve(berm).message
    tight, open_ = (solve(replace(berm, conductivity=k, diffusivity=1e-3)).result.fs for k in (2e-6, 1e-2))
    assert tight < 0.9 * open_


def whole_text(path):
    return squeezed("".join(page.extract_text() for page in PdfReader(path).pages))


@pytest.fixture
def fill(bank):
    """Strong fill on soft clay, which stands only as long as the fill holds in tension."""
    bank.profile = ((0, 6), (40, 6), (52, 0), (100, 0))
    bank.model["materials"] = {
        "fill": {"unit_weight": 20, "undrained_strength": 250},
        "clay": {"unit_weight": 16, "undrained_strength": 20},
        "rock": {"impenetrable": True},
    }
    tops = ({"material": name, "top": {"elevation": level}} for name, level in (("clay", 0), ("rock", -8)))
    bank.model["layers"] = [{"material": "fill"}, *tops]
    return bank


def test_there_is_no_verdict_where_a_crack_would_fail_the_slope(fill, exported):
    solution = fill.solve(required_fs=1.5, method="bishop")
    result, cracked = solution.result, solution.result.basis.doubt.fs
    assert cracked < 1.5 < result.fs and result.met is None and solution.record.met is None
    assert f"to {cracked:.2f}," in " ".join(result.warnings)
    assert not lacking(exported(solution), f"a tension crack would give FS {cracked:.2f}, less than is required")
    assert headline(result).endswith("no verdict on required FS 1.5")
    assert brief_basis(result.basis) == f"{cracked:.2f} if cracked"
    assert [fill.solve(required_fs=fs, method="bishop").result.met for fs in (0.5, 5)] == [True, False]


def test_a_far_lower_fs_with_a_crack_goes_with_the_fs_though_none_is_required(fill, exported):
    solution = fill.solve(method="bishop")
    cracked = solution.result.basis.doubt.fs
    assert cracked < 0.8 * solution.result.fs
    assert not lacking(exported(solution), f"a tension crack would give FS {cracked:.2f}")
    assert "required" not in headline(solution.result)


def test_a_crack_in_a_scenario_withholds_the_verdict_too(fill):
    calm = fill.solve(required_fs=1.5, method="bishop").result.basis.doubt.fs
    result = fill.solve(required_fs=calm - 0.01, method="bishop", scenarios=(Scenario("Shaken", kh=0.05),)).result
    assert not result.basis.doubt.fails and result.met is None
    assert "in scenario Shaken, less than is required" in headline(result)


def test_the_condition_is_that_of_the_strengths_that_there_are(fill, new_bank):
    assert fill.solve(method="bishop").result.condition == "undrained"
    assert analyse(replace(new_bank().case().section, condition="undrained"), "bishop").condition == "drained"


def test_the_report_says_why_a_method_has_no_fs(bank, tmp_path):
    bank.profile = ((0, 10), (20, 10), (20.01, 0), (40, 0))
    bank.model |= {
        "materials": {"clay": {"unit_weight": 20, "cohesion": 20, "friction_angle": 30}},
        "layers": [{"material": "clay"}],
    }
    solution = bank.solve(method="bishop")
    rootless = on_slide(solution, solution.result.critical, "morgenstern_price")
    export_report(tmp_path / "a.pdf", solution, bank.cutter, 1.0, True)
    assert rootless.fs is None and squeezed("Price did not converge") in whole_text(tmp_path / "a.pdf")


def test_an_exported_section_keeps_its_least_depth_automatic_until_it_is_changed(solve, tmp_path):
    export_section(tmp_path / "a.json", solve())
    assert analyse(read_section(tmp_path / "a.json"), "bishop").basis.limits == ()
    data = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    data["search"]["min_depth"] += 1
    assert analyse(section_from_json(data), "bishop").basis.limits == ("min_depth",)


def test_drainage_works_on_a_wet_scenario(bank, solve):
    drained = solve(Drainage(3), DEEP, scenarios=(WET,)).scenarios["Wet"]
    bank.model["water"] = {"depth": 3}
    assert drained.fs == pytest.approx(bank.solve(DEEP, method="bishop").result.fs, rel=1e-4)
    bank.model["water"] = {"depth": 0}
    assert drained.basis.existing_fs == pytest.approx(bank.solve(DEEP, method="bishop").result.fs, rel=1e-4)


def test_a_berm_is_as_wet_as_the_ground_in_a_wet_scenario(bank, solve):
    berm = ToeBerm(38, 55, 7, unit_weight=20, cohesion=25, friction_angle=24)
    wet = solve(berm, DEEP, scenarios=(WET,)).scenarios["Wet"]
    bank.profile, bank.model["water"] = tuple(map(tuple, bank.case(berm).section.ground)), {"depth": 0}
    assert wet.fs == pytest.approx(bank.solve(DEEP, method="bishop").result.fs, rel=1e-3)


def test_the_strip_keeps_to_the_floor_of_the_map_and_states_its_depth(bank, tmp_path):
    bank.model |= {"max_depth": 2, "layers": [{"material": "sand"}, {"material": "clay", "top": {"depth": 15}}]}
    solution, slope = bank.solve(method="bishop"), np.arctan(20 / 30)
    x, fs, depth = infinite_slope_along(solution.section)
    by_hand = 5 / (19 * 2 * np.sin(slope) * np.cos(slope)) + np.tan(np.radians(32)) / np.tan(slope)
    assert np.interp(35, x, fs) == pytest.approx(by_hand, rel=1e-6) and np.interp(35, x, depth) == pytest.approx(2)
    for strip in (True, False):
        save_figure(tmp_path / "a.pdf", solution.section, solution.result, strip=strip)
        assert (
            squeezed("Infinite slope, 2 m deep") in squeezed(PdfReader(tmp_path / "a.pdf").pages[0].extract_text())
        ) is strip


def test_other_slides_matter_have_a_body_and_are_labelled(bank):
    bank.profile = ((0, 40), (30, 40), (55, 24), (150, 22), (175, 5), (230, 4), (300, 3.5))
    bank.model["layers"][1]["top"] = {"depth": 3}
    solution = bank.solve(ToeBerm(168, 180, 10, side_angle=33))
    slides = solution.result.slides
    assert len(slides) > 1 and slides[-1].fs <= 2
    for slide in slides:
        x = np.linspace(slide.start, slide.end, 41)[[1, -2]]
        assert (
            slide.end - slide.start < 80
            and (height(solution.section.ground, x) - height(slide.surface, x) > 0.005).all()
        )
    axes = Figure().add_subplot()
    draw_slides(axes, solution.result, LIGHT)
    assert [text.get_text()[-4:] for text in axes.texts] == [f"{slide.fs:.2f}" for slide in slides]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (MovedWater(((0, -5.8),)), "water moved by hand"),
        (MovedTop("clay", 0, ((0, 4),)), "top of clay moved by hand"),
        (Surcharge(5, 15), "load added"),
        (Crack(2), "crack set by hand"),
    ],
)
def test_an_edit_of_the_site_shows_everywhere(solve, exported, tmp_path, edit, words):
    solution = solve(edit)
    basis, exports = solution.record.basis, exported(solution)
    assert not lacking(exports, words) and headline(solution.result).endswith("is met as edited")
    assert not lacking({name: exports[name] for name in exports if name != "slices.csv"}, edit.describe())
    assert marked_fs(1.39, basis) == f"1.39 ({words})" and brief_basis(basis) == words
    export_section(tmp_path / "a.json", solution)
    assert read_section(tmp_path / "a.json").name == f"Bank, {words}"


def test_an_edit_that_is_skipped_is_not_claimed(solve):
    solution = solve(MovedTop("peat", 0, ((0, 4),)))
    assert not solution.result.basis.edits and not solution.case.edits


def test_options_that_set_the_model_aside_say_so(bank, solve):
    bank.model |= {"seismic": {"kh": 0.1}, "condition": "both"}
    assert qualifiers(solve(DEEP, kh=0, condition="drained").result.basis)[1:] == [
        "earthquake left out",
        "drained only",
    ]
    assert not solve(DEEP, kh=0.1, condition="both").result.basis.edits


def test_a_scenario_brings_its_settings_and_its_warnings(solve, exported):
    scenarios = (WET, Scenario("Quake", kh=0.15), Scenario("Dry", water="dry"))
    solution = solve(Drainage(1), scenarios=scenarios)
    exports, idle = exported(solution, scenarios), "Drainage changes nothing: this section has no water line."
    assert f"Scenario Dry: {idle}" in solution.result.warnings and idle not in " ".join(solution.record.warnings)
    assert not lacking(exports, idle)
    del exports["slices.csv"]
    assert not lacking(exports, "Quake (kh 0.15)", "Wet (water table at the ground, with the cos", "Dry (no water)")


def test_a_scenario_keeps_no_warning_whose_cause_has_gone(bank, solve):
    bank.model["assumed"] = ["materials.clay.cohesion"]
    known = {("bank", "Wet"): solve(DEEP, scenarios=(WET,)).scenarios["Wet"]}
    assert "assumed" in " ".join(known["bank", "Wet"].warnings)
    del bank.model["assumed"]
    assert "assumed" not in " ".join(solve_scenarios(bank.cutter, solve(DEEP), (WET,), known).result.warnings)


def test_a_scenarios_cell_has_the_sections_own_earthquake(solve):
    dry = solve(DEEP, kh=0.1, scenarios=(Scenario("Dry", water="dry"),)).scenarios["Dry"]
    assert marked_fs(1.2, dry.basis) == "1.20 (trial, kh 0.1)" and dry.basis.scenario_settings == "no water, kh 0.1"


def test_a_berms_starting_fill_is_assumed_in_every_export(solve, exported, tmp_path):
    warning = "not the site's own: unit weight of the berm's fill, cohesion of the berm's fill"
    solution = solve(ToeBerm(38, 55, 7, friction_angle=35), DEEP)
    assert not lacking(exported(solution), warning) and "φ' 35° (assumed)" not in solution.result.basis.remedies[0]
    header = (tmp_path / "slices.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")
    assert header[:2] == ["slice", "left (m)"] and header[18:] == ["material", "fs", "basis", "warnings"]
    assert "assumed" not in " ".join(solve(ToeBerm(38, 55, 7, confirmed=True), DEEP).result.warnings)


def test_a_maps_label_is_short_and_loses_nothing(solve):
    scenarios = (WET, Scenario("Short", condition="undrained"))
    solution = solve(Drainage(1), Crack(1), Surcharge(5, 15), DEEP, kh=0.1, scenarios=scenarios)
    before, wet = solution.result.basis.existing_fs, solution.scenarios["Wet"].fs
    assert brief_basis(solution.result.basis) == (
        f"trial, 2 changes by hand, proposed (existing {before:.2f}), kh 0.1, Wet {wet:.2f}, Short: no FS"
    )
