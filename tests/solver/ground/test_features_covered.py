"""The test of pairs covers the whole ground model, and its closed form can be trusted."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import get_args

import pytest

from headscarp.solver.ground.model import description as model
from headscarp.tests.solver.ground.closed_form import Column, Soil, least, plane_fs, response
from headscarp.tests.solver.ground.long_plane import FEATURES, LongPlane, column_of, combined

NOT_IN_THE_PAIRS = {
    "GroundModel.name": "only a label",
    "GroundModel.assumed": "only gives a warning",
    "GroundModel.copies": "only gives accounts and warnings",
    "GroundModel.required_fs": "judges the FS, and does not change it",
    "Plane.crs": "places a plane, and is tested with the sampling",
    "Elevation.elevation": "is compared with a depth among the two ways to describe one ground",
    "Piezometers.levels": "both ways give one plane of water under a plane, and each is tested with the site's tables",
    **{
        f"Piezometers.{key}": "says how a table is read"
        for key in (
            "readings",
            "columns",
            "reading",
            "crs",
            "depth_unit",
            "units",
            "sheet",
            "readings_sheet",
            "encoding",
        )
    },
}
# The right answer is that these change nothing on a long plane.
NEUTRAL = {"table in the rock", "lake far below", "zones", "no rock", "rock from boreholes", "crack", "dry crack"}


def keys_set_in(part):
    if isinstance(part, (Mapping, tuple)):
        for each in part.values() if isinstance(part, Mapping) else part:
            yield from keys_set_in(each)
    elif is_dataclass(part):
        for field in fields(part):
            if getattr(part, field.name) not in (field.default, {}):
                yield f"{type(part).__name__}.{field.name}"
                yield from keys_set_in(getattr(part, field.name))


def test_every_key_of_the_model_is_a_feature_or_has_a_reason(land):
    kinds = {kind for kind in vars(model).values() if is_dataclass(kind)} | {*get_args(model.Water)}
    keys = {f"{kind.__name__}.{field.name}" for kind in kinds - {model.Boreholes} for field in fields(kind)}
    plane = LongPlane(land)
    sets = [combined(name, other) for name in FEATURES for other in (name, "no phreatic correction")]
    covered = {key for facts in sets if facts for key in keys_set_in(land.model(**plane.words(facts)))}
    assert keys - covered == set(NOT_IN_THE_PAIRS)


@pytest.mark.parametrize("name", [name for name in FEATURES if name not in NEUTRAL])
def test_a_cut_that_ignored_a_feature_would_be_caught(name):
    def change(other):
        return abs(least(column_of(combined(name, other))).fs / least(column_of(combined(other))).fs - 1)

    assert any(change(other) > 0.05 for other in FEATURES if combined(name, other))


@pytest.mark.parametrize(("slope", "fs"), [(20, 1.73203), (30, 1.13856), (35, 0.96885)])
def test_the_closed_form_gives_sagas_fs(slope, fs):
    column = Column(slope, (Soil(2, unit_weight=18.639, cohesion=5, friction_angle=33),), table=1)
    assert plane_fs(column, 2) == pytest.approx(fs, rel=1e-4)


def test_the_closed_forms_response_is_that_of_diffusion():
    # At x = 1, R is e⁻¹/√π − erfc(1) = 0.207554 − 0.157299.
    assert response(((2, 18),), 1e-5, 1 / 14400, 1, 1, 1) == pytest.approx(0.5 * 0.050255, rel=1e-4)
