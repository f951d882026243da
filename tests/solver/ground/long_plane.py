"""Each feature of the ground model on a long plane: as the closed form takes it, and as a model file says it."""

import math
from dataclasses import fields

import numpy as np

from headscarp.solver.section.model.description import Polyline

from .closed_form import Column, Soil, steady_wetness
from .hillside import BEARING, Hillside, on_surface

SLOPE, LENGTH, FLOOR = 24.0, 3000.0, 3.0
TAN = math.tan(math.radians(SLOPE))
MIDDLE, HALF_RELIEF = 2000.0, TAN * LENGTH / 2
LEAST_DEPTH = 0.2
SKEW = 25.0

SOIL = {"unit_weight": 18, "cohesion": 5, "friction_angle": 33, "conductivity": 1e-5, "diffusivity": 2e-4}
SUBSOIL = {"unit_weight": 21, "cohesion": 3, "friction_angle": 27, "conductivity": 2e-5, "diffusivity": 4e-4}
SEAM = {"unit_weight": 17, "cohesion": 2, "friction_angle": 22, "conductivity": 5e-6, "diffusivity": 1e-4}
MIRE = {"unit_weight": 12, "cohesion": 1, "friction_angle": 10, "conductivity": 1e-5, "diffusivity": 1e-4}
SUBSOIL_TOP, SEAM_TOP, SEAM_BASE = 1.4, 2.0, 2.2

# Lakes and their drawdowns are depths below the middle of the plane.
OVER, STILL_OVER, BELOW, FURTHER_BELOW = (share * HALF_RELIEF for share in (-2.1, -2.0, 2.0, 2.1))

FEATURES = {
    "table at a depth": {"water": ("depth", 1.2)},
    "table at a level": {"water": ("elevation", 0.7)},
    "table in the rock": {"water": ("depth", 9.0)},
    "saturation": {"water": ("saturation", 0.8)},
    "recharge": {"water": ("recharge", 60, 40, 120)},
    "piezometers": {"water": ("piezometers", 1.0)},
    "artesian": {"water": ("piezometers", -0.3)},
    "no phreatic correction": {"phreatic_correction": False},
    "drowned": {"lake": (OVER, None)},
    "drawn down": {"lake": (OVER, BELOW)},
    "drawn down a little": {"lake": (OVER, STILL_OVER)},
    "lake far below": {"lake": (BELOW, FURTHER_BELOW)},
    "storm": {"rain": ((6, 12), (1, 0), (4, 50))},
    "ru": {"ru": 0.25},
    "surcharge": {"surcharge": 25},
    "roots": {"root_cohesion": 6, "root_depth": None},
    "roots to a depth": {"root_cohesion": 12, "root_depth": 2.5},
    "earthquake": {"kh": 0.15},
    "undrained": {"condition": "undrained", "undrained_strength": 24},
    "both conditions": {"condition": "both", "undrained_strength": 24},
    "cu alone": {"cohesion": None, "friction_angle": None, "undrained_strength": 24},
    "cu gradient": {"undrained_gradient": 3, "undrained_datum": None},
    "cu datum": {"undrained_gradient": 5, "undrained_datum": 1.0},
    "saturated weight": {"saturated_unit_weight": 22},
    "phases": {"unit_weight": None, "specific_gravity": 2.65, "void_ratio": 0.9, "degree_of_saturation": 0.3},
    "bedding": {"bedding": (SLOPE + 6, 2, 24, 8)},
    "second layer": {"subsoil": True},
    "seam": {"seam": True},
    "zones": {"zones": True},
    "no rock": {"floor": "max_depth"},
    "rock from boreholes": {"floor": "boreholes"},
    "crack": {"tension_crack": {"depth": 0.6, "water_fill": 0.5}},
    "dry crack": {"tension_crack": {}},
    "heavy water": {"water_unit_weight": 11.5},
}

_OF_SOIL = [field.name for field in fields(Soil)]


def combined(*names):
    """The facts of several features, with what they need besides; None if they exclude each other."""
    facts = {}
    for name in names:
        if any(facts.get(key, value) != value for key, value in FEATURES[name].items()):
            return None
        facts |= FEATURES[name]
    if "phreatic_correction" in facts and facts.setdefault("water", ("depth", 1.2))[0] == "piezometers":
        return None
    if "undrained_gradient" in facts and "undrained_strength" not in facts:
        facts |= FEATURES["undrained"]
    return facts


def _soil(facts):
    soil = SOIL | {key: facts[key] for key in _OF_SOIL if key in facts}
    return {key: value for key, value in soil.items() if value is not None}


def _layers(facts):
    """The name and the top of each soil."""
    layers = [("soil", 0.0), *([("subsoil", SUBSOIL_TOP)] if "subsoil" in facts else [])]
    return [*layers, ("seam", SEAM_TOP), (layers[-1][0], SEAM_BASE)] if "seam" in facts else layers


def column_of(facts):
    materials, layers = {"soil": _soil(facts), "subsoil": SUBSOIL, "seam": SEAM}, _layers(facts)
    bases = [*(top for _, top in layers[1:]), FLOOR]
    soils = tuple(Soil(base, **materials[name]) for (name, _), base in zip(layers, bases))
    given = {field.name: facts[field.name] for field in fields(Column) if field.name in facts}
    if "lake" in facts:
        given["lake"], given["drawdown"] = facts["lake"]
    form, *amounts = facts.get("water", ("depth", math.inf))
    if form in ("saturation", "recharge"):
        given["table"] = FLOOR * (1 - (amounts[0] if form == "saturation" else steady_wetness(*amounts, SLOPE)))
    else:
        given["piezometers" if form == "piezometers" else "table"] = amounts[0]
    return Column(SLOPE, soils, **given)


def _true_dip(apparent):
    return math.degrees(math.atan(math.tan(math.radians(apparent)) / math.cos(math.radians(SKEW))))


class LongPlane(Hillside):
    """Its beds and its seam dip askew, so that only their apparent dip down the line follows the ground."""

    def __init__(self, land):
        super().__init__(land, [(-LENGTH / 2, MIDDLE + HALF_RELIEF), (LENGTH / 2, MIDDLE - HALF_RELIEF)], cell=125.0)
        self._made = {}

    def _once(self, make, *arguments):
        key = (make.__name__, arguments)
        if key not in self._made:
            self._made[key] = make(*arguments)
        return self._made[key]

    def _zones(self):
        return self.polygons([self.strip(), self.strip(half_width=400)], ["mire", "soil"])

    def _boreholes(self):
        log = ((0, FLOOR, "soil"), (FLOOR, FLOOR + 2, "rock"))
        intervals = self.table("hole,top,base,stratum", [(hole[0], *row) for hole in self.holes() for row in log])
        return {"path": self.table("hole,x,y", self.holes()), "intervals": intervals, "strata": {"soil": ""}}

    def _water(self, form, *amounts):
        if form == "piezometers":
            return self.piezometers(*amounts)
        if form == "recharge":
            return dict(zip(("recharge", "transmissivity", "catchment"), amounts))
        return {form: self.level(*amounts) if form == "elevation" else amounts[0]}

    def _materials(self, facts):
        soil = _soil(facts)
        if "undrained_datum" in soil:
            soil["undrained_datum"] = self._once(self.level, soil["undrained_datum"])
        if "bedding" in soil:
            dip, *rest = soil["bedding"]
            beds = dict(zip(("cohesion", "friction_angle", "tolerance"), rest))
            soil["bedding"] = {"dip": _true_dip(dip), "dip_direction": BEARING - SKEW, **beds}
        return {"soil": soil, "subsoil": SUBSOIL, "seam": SEAM, "mire": MIRE, "rock": {"impenetrable": True}}

    def _strata(self, facts):
        layers = [{"material": self._once(self._zones) if "zones" in facts else "soil"}]
        for name, top in _layers(facts)[1:]:
            form = {"depth": top} if top == SUBSOIL_TOP else self.plane(top, _true_dip(SLOPE), SKEW)
            layers.append({"material": name, "top": form})
        if facts.get("floor") == "max_depth":
            return {"layers": layers, "max_depth": FLOOR}
        if facts.get("floor") == "boreholes":
            logs = self._once(self._boreholes)
            return {"layers": [*layers, {"material": "rock", "top": {"boreholes": True}}], "boreholes": logs}
        return {"layers": [*layers, {"material": "rock", "top": {"depth": FLOOR}}]}

    def words(self, facts):
        """The content of the model's file."""
        plain = ("surcharge", "root_cohesion", "root_depth", "condition", "tension_crack", "water_unit_weight")
        words = {key: facts[key] for key in plain if facts.get(key) is not None}
        words |= {"materials": self._materials(facts), **self._strata(facts)}
        if "water" in facts:
            words["water"] = dict(self._once(self._water, *facts["water"]))
        if "phreatic_correction" in facts:
            words["water"]["phreatic_correction"] = False
        depths = zip(("lake", "drawdown"), facts.get("lake", ()))
        words |= {key: MIDDLE - depth for key, depth in depths if depth is not None}
        if "kh" in facts:
            words["seismic"] = {"kh": facts["kh"]}
        if "rain" in facts:
            words["storm"] = {"rain": [list(period) for period in facts["rain"]]}
        return words

    def slab_fs(self, ground, depth):
        """The section's FS on a slab of this depth, along all of the line. Janbu's method adds nothing for its ends."""
        section = self.section(ground)
        x = np.array([1, 1 + depth, LENGTH - 1 - 2 * depth, LENGTH - 1])
        z = np.interp(x, *section.ground.T) - [0, depth, depth, 0]
        return on_surface(section, Polyline(np.column_stack([x, z])), "janbu").fs
