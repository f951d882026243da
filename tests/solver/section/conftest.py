import copy

import pytest

from headscarp.solver.section.model.file import section_from_json

CUT = {
    "format": "headscarp-section",
    "version": 1,
    "ground": [[0, 0], [30, 0], [50, 10], [90, 10]],
    "materials": {"soil": {"unit_weight": 20, "cohesion": 10, "friction_angle": 25}},
    "layers": [{"material": "soil"}],
}


@pytest.fixture(scope="session")
def cut_json():
    """The file of a 10 m cut at 1 in 2, with these keys changed. `soil` replaces its one material."""

    def make(soil=None, **changes):
        return copy.deepcopy({**CUT, **({"materials": {"soil": soil}} if soil else {}), **changes})

    return make


@pytest.fixture(scope="session")
def cut(cut_json):
    return lambda soil=None, **changes: section_from_json(cut_json(soil, **changes))


@pytest.fixture(scope="session")
def moved():
    """A section file with x taken to sign·scale·x + dx and z to scale·z + dz, and stresses scaled to match."""

    def move(data, sign=1, dx=0.0, dz=0.0, scale=1.0):
        def x_of(x):
            return sign * scale * x + dx

        def line(points):
            return [[x_of(x), scale * z + dz] for x, z in points][::sign]

        data = copy.deepcopy(data)
        places = [(data, "ground"), (data, "piezometric_line"), (data.get("surface", {}), "polyline")]
        for holder, key in places + [(layer, "top") for layer in data["layers"]]:
            if key in holder:
                holder[key] = line(holder[key])
        sized = [(data.get("search", {}), "min_depth"), (data.get("tension_crack", {}), "depth")]
        for material in data["materials"].values():
            sized += [(material, "cohesion"), (material, "undrained_strength")]
            if "undrained_datum" in material:
                material["undrained_datum"] = scale * material["undrained_datum"] + dz
        for key in {"entry", "exit"} & set(data.get("search", {})):
            data["search"][key] = sorted(map(x_of, data["search"][key]))
        for load in data.get("loads", []):
            load["from"], load["to"] = sorted([x_of(load["from"]), x_of(load["to"])])
            sized.append((load, "pressure"))
        if circle := data.get("surface", {}).get("circle"):
            circle["x"], circle["z"] = x_of(circle["x"]), scale * circle["z"] + dz
            sized.append((circle, "radius"))
        for holder, key in sized:
            if key in holder:
                holder[key] *= scale
        return data

    return move
