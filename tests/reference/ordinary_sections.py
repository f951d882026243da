"""Made-up sections of the kinds that engineers meet every day, as the dicts of section files.

Only `random.Random.random` is drawn from, whose stream Python keeps from one version to the next. Each section is
drawn with its slope falling to the right, and half are then mirrored.
"""

import math
import random


def ordinary_section(seed, index):
    """The section with this index. Any 20 in a row hold every kind, and the kind ends the name."""
    draw = _Draw(f"{seed}/{index}")
    kind, make = _KINDS[index % len(_KINDS)]
    section = {"format": "headscarp-section", "version": 1, "name": f"{seed}-{index}-{kind}", **make(draw)}
    if draw.chance(0.1):
        section["seismic"] = {"kh": draw(0.05, 0.15)}
    return _mirrored(section) if draw.chance(0.5) else section


class _Draw:
    def __init__(self, seed):
        self.random = random.Random(seed).random

    def __call__(self, low, high):
        return round(low + (high - low) * self.random(), 2)

    def chance(self, probability):
        return self.random() < probability

    def among(self, *choices):
        return choices[int(self.random() * len(choices))]

    def soil(self, cohesion, friction_angle):
        return {"unit_weight": self(17.5, 21), "cohesion": self(*cohesion), "friction_angle": self(*friction_angle)}

    def seam(self):
        return self.soil((0, 5), (10, 19))

    def clay(self, strength):
        return {"unit_weight": self(15.5, 18.5), "undrained_strength": round(strength, 1)}


def _line(points):
    return [[round(x, 3), round(z, 3)] for x, z in points]


def _lowered(line, depth):
    return _line((x, z - depth) for x, z in line)


def _plane(ground, x, z, dip):
    """A line across the whole section through (x, z), which descends to the right at `dip` degrees."""
    return _line((end, z - (end - x) * math.tan(math.radians(dip))) for end in (ground[0][0], ground[-1][0]))


def _section(ground, layers):
    """`layers` holds a name, a material and a top for each, from the top down."""
    return {
        "ground": ground,
        "materials": {name: material for name, material, _ in layers},
        "layers": [{"material": name, "top": top} if top else {"material": name} for name, _, top in layers],
    }


def _benched(draw, height, angles, most_lifts):
    """Ground that falls from `height` to 0 in equal lifts, and the x of the middle of its face."""
    lifts = min(most_lifts, 1 + int(height / draw(7, 16)))
    x = crest = height * draw(1.8, 3)
    points = [(0, height + x * draw.among(0, 0, draw(0.02, 0.2))), (x, height)]
    bench = draw(3, 7)
    for left in reversed(range(lifts)):
        x += height / lifts / math.tan(math.radians(draw(*angles)))
        points.append((x, height * left / lifts))
        if left:
            x += bench
            points.append((x, height * left / lifts))
    return _line([*points, (x + height * draw(1.3, 2), 0)]), (crest + x) / 2


def _with_seepage(draw, section, height, probability):
    """A water table that falls from within the slope to its toe."""
    if draw.chance(probability):
        ground, level = section["ground"], height * draw(0.3, 0.8)
        toe = ground[-2][0]
        section["piezometric_line"] = _line((x, min(z, level * max(0, 1 - x / toe) ** 0.7)) for x, z in ground)
    return section


def _cut(draw):
    height = draw(8, 45)
    ground, middle = _benched(draw, height, (26, 58), 5)
    dip = draw.among(0, draw(-3, 3), draw(2, 11))
    level = height * draw(0.2, 0.75)
    layers = [("upper", draw.soil((8, 32), (26, 35)), None)]
    if draw.chance(0.6):
        layers.append(("middle", draw.soil((15, 42), (23, 35)), _plane(ground, middle, level, dip)))
        level -= height * draw(0.1, 0.35)
    if draw.chance(0.65):
        level -= height * draw(0, 0.25)
        layers.append(("seam", draw.seam(), _plane(ground, middle, level, dip)))
        level -= draw.among(0.1, 0.3, 0.5, 1)
    layers.append(("lower", draw.soil((28, 80), (29, 38)), _plane(ground, middle, level, dip)))
    return _with_seepage(draw, _section(ground, layers), height, 0.6)


def _bluff(draw):
    height = draw(10, 30)
    ground, middle = _benched(draw, height, (60, 80), 1)
    cohesion = (1.4 * height, 3.2 * height)
    layers = [("upper", draw.soil(cohesion, (20, 34)), None)]
    if draw.chance(0.6):
        layers.append(("lower", draw.soil(cohesion, (20, 34)), _plane(ground, middle, height * draw(0.2, 0.7), 0)))
    return _with_seepage(draw, _section(ground, layers), height, 0.35)


def _interbedded(draw):
    height = draw(20, 40)
    ground, middle = _benched(draw, height, (35, 60), 5)
    dip, level = draw(-3, 9), height * draw(0.65, 0.85)
    count = draw.among(8, 9, 10, 11)
    clays = {draw.among(1, 2, 3), draw.among(5, 6, 7)}
    layers = [("top", draw.soil((12, 25), (27, 35)), None)]
    for bed in range(count):
        top = _plane(ground, middle, level, dip)
        if bed in clays:
            layers.append((f"clay {bed}", draw.soil((4, 12), (13, 22)), top))
            level -= draw(0.08, 0.3)
        else:
            layers.append((f"bed {bed}", draw.soil((22, 90), (28, 38)), top))
            level -= draw(0.6, 5.5)
    layers.append(("base", draw.soil((70, 90), (35, 39)), _plane(ground, middle, level, dip)))
    return _with_seepage(draw, _section(ground, layers), height, 0.3)


def _embankment(draw, sand=False, wide=False):
    height = draw(2.5, 6) if wide else draw(3, 11)
    depth = draw(15, 30) if wide else draw(4, 20)
    batter = draw(1.8, 2.8) if sand else draw(1.5, 2.5)
    reach = 3 * depth + 3 * height
    crest = draw(35, 80) if wide else draw(12, 32)
    points = [(-reach, height)]
    if draw.chance(0.5):
        points = [(-reach - height * batter, 0), (-height * batter, 0), (0, height)]
    points.append((crest, height))
    toe = crest + height * batter
    if draw.chance(0.4):
        level, berm = height * draw(0.3, 0.55), draw(8, 35)
        points += [(toe - level * batter, level), (toe - level * batter + berm, level)]
        toe += berm
    points.append((toe, 0))
    if draw.chance(0.25):
        ditch = toe + draw(3, 9)
        points += [(ditch, 0), (ditch + 2.5, -1.5), (ditch + 4, -1.5), (ditch + 6.5, 0)]
    ground = _line([*points, (toe + reach, 0)])

    strength = height * draw(3, 6)
    layers = [("fill", draw.soil((0, 0), (34, 42)) if sand else draw.soil((2, 12), (29, 38)), None)]
    level = 0
    if draw.chance(0.5):
        layers.append(("crust", draw.clay(strength * draw(1.3, 2.5)), _plane(ground, 0, 0, 0)))
        level = -draw(1, min(3, depth / 2))
    soft = draw.clay(strength)
    if draw.chance(0.45):
        soft = {**draw.clay(0.75 * strength), "undrained_gradient": draw(0.8, 2), "undrained_datum": level}
    layers.append(("soft clay", soft, _plane(ground, 0, level, 0)))
    if draw.chance(0.4):
        layers.append(("lower clay", draw.clay(strength * draw(1, 1.6)), _plane(ground, 0, -depth * draw(0.6, 0.9), 0)))
    base = draw.among({"impenetrable": True}, draw.soil((5, 30), (34, 39)), draw.soil((100, 250), (36, 40)))
    layers.append(("base", base, _plane(ground, toe, -depth, draw(-1, 1))))

    section = _section(ground, layers)
    section["piezometric_line"] = _plane(ground, 0, -draw(1.6, 2.5), 0)
    if draw.chance(0.5):
        section["loads"] = [{"from": 1, "to": round(crest - 1, 2), "pressure": draw.among(10, 15, 20)}]
        if sand:
            section["search"] = {"min_depth": 1}
    return section


def _terrain(draw, lengths=(100, 600), counts=(70, 150, 300)):
    """A hillside as a DEM gives it: a face between gentler ground, or a ridge, with bumps of every size."""
    length, count = draw(*lengths), draw.among(*counts)
    steepest = math.tan(math.radians(draw(20, 38)))
    summit = draw(0.2, 0.45) if draw.chance(0.35) else -1
    middle, breadth = draw(0.45, 0.65), draw(0.2, 0.45)
    roughness = draw(0.03, 0.1)
    waves = [(draw(1, 1.6) * 1.6**octave, draw(0, 6.28)) for octave in range(1, 9)]
    points, z = [], draw(100, 2500)
    for step in range(count + 1):
        at = step / count
        points.append((at * length, z))
        if summit > 0:
            fall = steepest * math.tanh((at - summit) * 25) * min(1, 0.15 + 4 * (1 - at))
        else:
            fall = steepest * math.exp(-(((at - middle) / breadth) ** 2))
        fall += roughness * sum(math.sin(2 * math.pi * n * at + phase) for n, phase in waves if n < count / 3)
        z -= fall * length / count
    return _line(points)


def _on_hillside(draw, ground, layers, water_depths, min_depth):
    section = {**_section(ground, layers), "search": {"min_depth": round(min_depth, 2)}}
    if draw.chance(0.5):
        section["piezometric_line"] = _lowered(ground, draw(*water_depths))
        section["phreatic_correction"] = draw.chance(0.8)
    return section


def _soil_on_rock(draw):
    ground, depth = _terrain(draw), draw(1.2, 6)
    layers = [("soil", draw.soil((2, 10), (29, 37)), None), ("rock", {"impenetrable": True}, _lowered(ground, depth))]
    return _on_hillside(draw, ground, layers, (0.1 * depth, 0.9 * depth), min(2, depth / 2))


def _shear_zone(draw):
    ground, depth = _terrain(draw, (250, 1000), (25, 50, 75)), draw(3, 9)
    layers = [
        ("colluvium", draw.soil((5, 14), (26, 33)), None),
        ("shear zone", draw.soil((1, 5), (16, 24)), _lowered(ground, depth)),
        ("bedrock", {"impenetrable": True}, _lowered(ground, depth + draw(0.2, 0.6))),
    ]
    return _on_hillside(draw, ground, layers, (0.5 * depth, 1.5 * depth), draw.among(0, 1, 2))


def _layered_hillside(draw):
    ground, depth = _terrain(draw), 0
    layers = [("colluvium", draw.soil((6, 20), (27, 36)), None)]
    for unit in range(draw.among(1, 2, 3)):
        depth += draw(2.5, 8)
        layers.append((f"unit {unit}", draw.soil((10, 46), (23, 38)), _lowered(ground, depth)))
    return _on_hillside(draw, ground, layers, (5, 14), 2)


def _seam_in_hillside(draw):
    ground = _terrain(draw)
    top = _plane(ground, *ground[int(len(ground) * draw(0.55, 0.85))], draw.among(0, draw(2, 8), draw(8, 16)))
    layers = [
        ("upper", draw.soil((25, 42), (32, 38)), None),
        ("seam", draw.seam(), top),
        ("lower", draw.soil((32, 66), (32, 39)), _lowered(top, draw.among(0.1, 0.3, 0.5, 1))),
    ]
    return _on_hillside(draw, ground, layers, (4, 14), draw.among(2, 2, draw(3, 10)))


def _mirrored(section):
    ends = section["ground"][0][0] + section["ground"][-1][0]
    lines = [(section, "ground"), (section, "piezometric_line"), *((layer, "top") for layer in section["layers"])]
    for owner, key in lines:
        if key in owner:
            owner[key] = _line((ends - x, z) for x, z in reversed(owner[key]))
    for load in section.get("loads", []):
        load["from"], load["to"] = round(ends - load["to"], 3), round(ends - load["from"], 3)
    return section


_COMMON = [
    ("cut", _cut),
    ("embankment", _embankment),
    ("hillside-seam", _seam_in_hillside),
    ("hillside-layers", _layered_hillside),
    ("hillside-rock", _soil_on_rock),
]
_KINDS = [
    *_COMMON,
    ("bluff", _bluff),
    ("wide-embankment", lambda draw: _embankment(draw, wide=True)),
    ("interbedded", _interbedded),
    ("sand-fill", lambda draw: _embankment(draw, sand=True)),
    ("hillside-shear-zone", _shear_zone),
    *_COMMON,
    *_COMMON[:4],
    ("cut", _cut),
]
