"""A bank 8 m high, and random ground for it."""

from random import Random

import numpy as np
from hypothesis import Phase, settings
from hypothesis import strategies as st

from headscarp.solver.section.model.description import Circle

from .hillside import BEARING, Hillside, cells_at, on_surface

TOE, CREST = 100.0, 108.0
SOIL = {"conductivity": 1e-5, "diffusivity": 3e-4}

_PARTS = {
    "water": [{"water": {"depth": 1.5}}, {"water": {"saturation": 0.4}}, {"water": {"elevation": TOE + 2}}],
    "lake": [{"lake": TOE + 2}, {"lake": TOE + 6, "drawdown": TOE + 1}, {"lake": TOE - 30}],
    "storm": [{"storm": {"rain": [[8, 20]]}}, {"storm": {"rain": [[2, 40], [5, 0], [3, 12]]}}],
    "ru": [{"soil": {"ru": 0.2}}],
    "saturated": [{"soil": {"saturated_unit_weight": 21.5}}],
    "cu": [{"soil": {"undrained_strength": 28}, "condition": name} for name in ("undrained", "both")],
    "bedding": [{"soil": {"bedding": {"dip": 24, "dip_direction": BEARING, "cohesion": 2, "friction_angle": 25}}}],
    "surcharge": [{"surcharge": 12}],
    "roots": [{"root_cohesion": 5}, {"root_cohesion": 9, "root_depth": 1.2}],
    "kh": [{"seismic": {"kh": 0.12}}],
    "crack": [{"tension_crack": {"depth": 1.0, "water_fill": 0.7}}, {"tension_crack": {}}],
}


def examples(count):
    """Each example is a whole analysis, so a failure is shown as it was found, and not shrunk."""
    return settings(max_examples=count, phases=[Phase.generate], report_multiple_bugs=False)


def merged(*parts):
    words = {key: value for part in parts for key, value in part.items()}
    return {**words, "soil": {key: value for part in parts for key, value in part.get("soil", {}).items()}}


def random_ground(seed, without=()):
    """The words of a model in which each feature, but for those named, is as likely as not."""
    random = Random(seed)
    return merged(
        *(random.choice(forms) for name, forms in _PARTS.items() if name not in without and random.random() < 0.5)
    )


def grounds(without=()):
    """Hypothesis's own choices favour few features, which would leave most meetings of them untried."""
    return st.integers(0, 2**32).map(lambda seed: random_ground(seed, without))


class Bank(Hillside):
    """Its face falls at 1 in 2, from station −8 to 8."""

    ROCK = 4.0
    # By station: one that is shallow in the face, and one from behind the crest that follows the rock.
    CIRCLES = (Circle(8.0, 121.0, 20.8), Circle(4.0, 115.0, 16.5))

    def __init__(self, land):
        super().__init__(land, [(-24, CREST), (-8, CREST), (8, TOE), (24, TOE)], cell=1.0)

    def layers(self, *soils, rock=None):
        soils = soils or [{"material": "soil"}]
        return {"layers": [*soils, {"material": "rock", "top": rock or {"depth": self.ROCK}}]}

    def ground(self, soil=(), **words):
        return super().ground(soil={**SOIL, **dict(soil)}, **{"depth": self.ROCK, **words})

    def on_circles(self, section):
        return [on_surface(section, Circle(at.x - self.start, at.z, at.radius), "bishop") for at in self.CIRCLES]

    def answers(self, words):
        """The FS of three cells of the face and of two circles. Fixed surfaces leave a search's luck out of it."""
        with self.ground(**words) as ground:
            cells, section = cells_at(ground, self.place(-5, 0, 5)), self.section(ground)
        values = [*cells.tolist(), *(result.fs for result in self.on_circles(section))]
        assert np.isfinite(values).all()
        return dict(zip(("upper cell", "middle cell", "lower cell", "shallow circle", "deep circle"), values))
