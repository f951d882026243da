"""Any edit gives the FS of the same ground described directly, whatever the forms of its tops and its water."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import section_from_json
from headscarp.solver.study.edits import MovedTop, MovedWater, Surcharge, TrialCircle
from headscarp.solver.study.remedies import Benches, CrestCut, Drainage, ToeBerm

X = np.linspace(0, 90, 1801)
SLIP = TrialCircle(48, 34, 40)
PEAT = {"unit_weight": 14, "cohesion": 3, "friction_angle": 16}


def halves(low, high):
    return st.integers(2 * low, 2 * high).map(lambda n: n / 2)


def forms(depths, levels):
    return st.builds(dict, depth=halves(*depths)) | st.builds(dict, elevation=halves(*levels))


def offsets(most):
    return st.dictionaries(halves(0, 90), halves(-most, most), min_size=1, max_size=3).map(
        lambda rises: tuple(sorted(rises.items()))
    )


WORKS = st.one_of(
    st.builds(ToeBerm, halves(30, 44), halves(50, 60), halves(3, 9), halves(25, 33), friction_angle=halves(20, 40)),
    st.builds(CrestCut, halves(8, 19), st.just(40.0), halves(12, 19), halves(30, 60)),
    st.builds(Drainage, halves(1, 6)),
)
BENCHES = st.builds(Benches, st.just(50.0), st.just(20.0), st.integers(1, 3), halves(3, 4), halves(30, 33))


class Direct:
    """The bank on a fine grid, where each edit is plain arithmetic on heights."""

    def __init__(self, bank):
        self.ground = np.interp(X, *np.transpose(bank.profile))
        self.materials, self.loads, self.lake = dict(bank.model["materials"]), [], bank.model.get("lake", -99)
        self.tops = {layer["material"]: self.level(layer.get("top", {"depth": -99})) for layer in bank.model["layers"]}
        self.has_table = "water" in bank.model
        self.water = self.level(bank.model["water"]) if self.has_table else None
        self.settle()

    def level(self, form):
        return self.ground - form["depth"] if "depth" in form else np.full(len(X), form["elevation"])

    def settle(self):
        if self.water is not None or self.lake > 0:
            self.water = np.maximum(np.minimum(-99 if self.water is None else self.water, self.ground), self.lake)

    def edit(self, edit):
        if isinstance(edit, MovedTop):
            self.tops[edit.material] = self.tops[edit.material] + np.interp(X, *np.transpose(edit.offsets))
        elif isinstance(edit, (MovedWater, Drainage)) and self.water is not None:
            rise = -edit.drop if isinstance(edit, Drainage) else np.interp(X, *np.transpose(edit.offsets))
            self.water = self.water + rise
        elif isinstance(edit, Surcharge):
            self.loads.append({"from": edit.start, "to": edit.end, "pressure": edit.pressure})
        elif isinstance(edit, CrestCut):
            self.ground = np.minimum(self.ground, edit.level + sides(edit))
        elif isinstance(edit, Benches):
            self.ground = np.minimum(self.ground, stair(edit))
        elif isinstance(edit, ToeBerm):
            self.materials["fill"] = {"unit_weight": 20, "cohesion": 0, "friction_angle": edit.friction_angle}
            self.tops = {"fill": None, **{name: np.minimum(top, self.ground) for name, top in self.tops.items()}}
            self.ground = np.maximum(self.ground, edit.level - sides(edit))
        self.settle()

    @property
    def fs(self):
        def line(z):
            return None if z is None else np.column_stack([X, z]).tolist()

        first, *others = self.tops
        data = {
            "format": "headscarp-section",
            "version": 1,
            "ground": line(self.ground),
            "materials": self.materials,
            "layers": [{"material": first}, *({"material": name, "top": line(self.tops[name])} for name in others)],
            "piezometric_line": line(self.water),
            "phreatic_correction": self.has_table,
            "pool": self.lake if self.lake > 0 else None,
            "loads": self.loads,
            "surface": {"circle": {"x": SLIP.x, "z": SLIP.z, "radius": SLIP.radius}},
        }
        return analyse(section_from_json(data), "bishop", slices=400).fs


def sides(works):
    return np.tan(np.radians(works.side_angle)) * np.maximum(np.maximum(works.start - X, X - works.end), 0)


def stair(benches):
    rise, gradient = 20 / (benches.count + 1), np.tan(np.radians(benches.face_angle))
    tread, within = np.divmod(np.maximum(benches.toe - X, 0), rise / gradient + benches.width)
    return tread * rise + np.minimum(within * gradient, rise)


@pytest.mark.parametrize(("friction_angle", "fs"), [(40, 1.292), (30, 0.889), (20, 0.560)])
def test_a_berm_under_a_level_top_is_made_of_its_own_fill(bank, friction_angle, fs):
    berm = ToeBerm(38, 55, 7, side_angle=33, friction_angle=friction_angle)
    assert bank.solve(berm, min_depth=0).result.fs == pytest.approx(fs, rel=0.005)


@settings(max_examples=80)
@given(
    tops=st.tuples(forms((2, 10), (2, 19)), forms((11, 14), (-4, 1))),
    water=st.none() | forms((0, 8), (-3, 18)),
    lake=st.none() | halves(1, 6),
    site=st.lists(
        st.builds(MovedTop, st.sampled_from(["clay", "peat"]), st.just(0), offsets(5))
        | st.builds(MovedWater, offsets(4))
        | st.builds(Surcharge, halves(0, 12), halves(14, 40), halves(5, 60)),
        max_size=3,
        unique_by=lambda edit: edit.slot,
    ),
    benches=st.lists(BENCHES, max_size=1),
    works=st.lists(WORKS, max_size=3, unique_by=type),
)
def test_any_edit_gives_the_fs_of_the_same_ground_described_directly(new_bank, tops, water, lake, site, benches, works):
    bank = new_bank()
    bank.model["materials"]["peat"] = PEAT
    bank.model["layers"][1:] = [{"material": name, "top": top} for name, top in zip(("clay", "peat"), tops)]
    bank.model |= {key: value for key, value in (("water", water), ("lake", lake)) if value is not None}
    direct, edits = Direct(bank), (*site, *benches, *works)
    for edit in edits:
        direct.edit(edit)
    assert bank.solve(*edits, SLIP, method="bishop", slices=400).result.fs == pytest.approx(direct.fs, rel=0.003)


@given(
    top=forms((1, 10), (2, 25)),
    rise=halves(-6, 6),
    roots=st.sampled_from([{}, {"root_cohesion": 15}, {"root_cohesion": 15, "root_depth": 4}]),
    clay=st.sampled_from([{}, {"ru": 0.3}, {"undrained_strength": 30, "undrained_gradient": 2}]),
)
def test_a_top_that_is_moved_whole_gives_the_fs_of_the_model_that_has_it_there(new_bank, top, rise, roots, clay):
    bank, ((form, value),) = new_bank(), top.items()
    if form == "depth":
        rise = min(rise, value - 0.5)
    elif value >= 20:
        value = 19.0
    bank.model |= {**roots, "condition": "undrained" if "undrained_strength" in clay else "drained"}
    bank.model["materials"]["clay"] |= clay
    bank.model["layers"][1]["top"] = {form: value}
    shown = "clay with roots" if "clay with roots" in bank.case().section.materials else "clay"
    moved = bank.solve(MovedTop(shown, 0, ((0, rise),)), SLIP, method="bishop")
    bank.model["layers"][1]["top"] = {form: value + (rise if form == "elevation" else -rise)}
    assert moved.result.fs == pytest.approx(bank.solve(SLIP, method="bishop").result.fs, rel=0.002)
