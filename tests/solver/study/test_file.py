import contextlib
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.errors import InputError
from headscarp.solver.section.slides.basis import Basis, Doubt, ScenarioFs, StormMoment
from headscarp.solver.study import edits, remedies
from headscarp.solver.study.file import study_from_json, study_to_json
from headscarp.solver.study.model import Options, Record, Study, StudySection
from headscarp.solver.study.scenarios import Scenario

EVERY_EDIT = (
    edits.MovedTop("clay", 1, ((0.0, 1.5), (9.0, -1.0))),
    edits.MovedWater(((0.0, 1.0),)),
    edits.Surcharge(1, 2, 30),
    edits.Crack(None, 0.5),
    edits.HeadLimits(1, 2),
    edits.ToeLimits(3, 4),
    edits.TrialCircle(1, 2, 3),
    edits.TrialPolyline(((0.0, 1.0), (2.0, 3.0))),
    remedies.CrestCut(1, 2, 3),
    remedies.Benches(1, 9, 2, 3, 40),
    remedies.ToeBerm(1, 2, 3),
    remedies.Drainage(2),
)
OPTIONS = Options("bishop", "circular", "both", min_depth=2.0, slices=40)
LINE = StudySection("Öst", ((1.0, 2.0), (3.0, 4.0)), "EPSG:32610", options=OPTIONS, edits=EVERY_EDIT, key="a")
SCENARIOS = (Scenario("Wet", "saturated"), Scenario("Shaken", kh=0.2, condition="undrained"))
STUDY = Study((LINE, StudySection("Survey", profile=((0.0, 5.0), (9.0, 1.0)), key="b")), SCENARIOS)
RECORDS = {("a", ""): Record(1.25, "ok", "bishop", "12ab", False, ("Mind.",)), ("b", "Wet"): Record(None, "no", "", "")}


def stored(records=RECORDS):
    return json.loads(json.dumps(study_to_json(STUDY, records)))


def test_a_study_reads_back_as_it_was():
    assert study_from_json(stored()) == (STUDY, RECORDS)


def test_the_records_of_a_removed_section_are_not_stored():
    assert study_from_json(stored({**RECORDS, ("gone", ""): RECORDS["a", ""]}))[1] == RECORDS


def test_a_study_of_version_1_opens_whole():
    first = {**stored(), "version": 1}
    for record in first["records"]:
        del record["basis"]
    assert study_from_json(first) == (STUDY, RECORDS)


def test_a_record_keeps_its_basis():
    basis = Basis(True, ("entry",), 0.1, True, "Wet", ("Drained",), 1.1, (ScenarioFs("Dry", None, "no"),))
    basis = replace(basis, storm=StormMoment(60, 6, 7.5), doubt=Doubt("crack", 0.9, fails=True))
    records = {("a", ""): Record(1.25, "ok", "bishop", "12ab", basis=basis)}
    assert study_from_json(stored(records))[1] == records
    data = stored(records)
    del data["records"][0]["basis"]["doubt"]
    data["records"][0]["basis"]["cracked_fs"] = 0.9
    assert study_from_json(data)[1] == records


def test_a_later_version_is_refused():
    with pytest.raises(InputError, match="later"):
        study_from_json({**stored(), "version": 3})


def places(value):
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(child, (dict, list)):
            yield from places(child)


@given(st.data(), st.sampled_from([None, True, -1, 1e300, "x", [], [[]], {}, {"kind": "crack"}]))
def test_damage_ends_in_a_study_or_a_refusal(data, rubbish):
    damaged = stored()
    parent, key = data.draw(st.sampled_from(list(places(damaged))))
    parent[key] = rubbish
    with contextlib.suppress(InputError):
        study, records = study_from_json(damaged)
        assert study_from_json(json.loads(json.dumps(study_to_json(study, records))))[0] == study
