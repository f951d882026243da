"""Damaged files end in a result that holds only numbers, or in a refusal of one line."""

import os
import random
import re

import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.site.boreholes.logged_tops import load_strata
from headscarp.solver.site.site_sources import Boreholes, Piezometers
from headscarp.solver.site.surfaces.interpolation import read_points
from headscarp.solver.site.water.piezometers import load_heads
from headscarp.solver.tables.materials.material_table import read_materials
from headscarp.solver.tables.profiles.profile_table import read_profile
from headscarp.solver.tables.rain.rain_table import read_rain

ROUNDS = int(os.environ.get("HEADSCARP_FUZZ_ROUNDS", 150))
HOLES = (
    "hole,x,y,level (m),dip,soil\nA,400050,300100,115,-90,2.5\nB,400150,300120,144,-90,1\nC,400090,300020,126,-90,3\n"
)
LOGS = "hole,from,to,stratum\nA,0,1.5,clay\nA,1.5,4,rock\nB,0,3,clay\nB,3,5,rock\nC,0,2,clay\n"
READINGS = "hole;date;water depth\n;;m\nA;13/01/2020;1,5\nA;2020-02-01 10:00;dry\nB;1 Feb 2020;3\n"
GROUPS = {
    "LOCA": "LOCA_ID,LOCA_NATE,LOCA_NATN,LOCA_GL,LOCA_GREF A,400050,300100,115,OSGB B,400150,300120,144,OSGB",
    "GEOL": "LOCA_ID,GEOL_TOP,GEOL_BASE,GEOL_LEG A,0,1.5,clay A,1.5,4,rock B,0,3,clay",
    "ABBR": "ABBR_HDNG,ABBR_CODE,ABBR_DESC GEOL_LEG,clay,CLAY",
    "HORN": "LOCA_ID,HORN_INCL A,90",
    "MOND": "LOCA_ID,MOND_DTIM,MOND_TYPE,MOND_RDNG,MOND_UNIT A,2020-01-01T00:00,WDEP,1.2,m A,2020-01-02,WLEV,114,m",
    "WSTG": "LOCA_ID,WSTG_DPTH,WSTG_DTIM B,2.5,2020-01-01",
    "WSTD": "LOCA_ID,WSTG_DPTH,WSTD_POST B,2.5,2.0",
}
AGS = "".join(f"GROUP,{name}\nHEADING," + "\nDATA,".join(rows.split()) + "\n\n" for name, rows in GROUPS.items())
SCRAPS = (
    *("", "0", "-1", "1e14", "-1e14", "1e-300", "1e999", "nan", "inf", "-9999", "99999", "1,234", "²", "٣", "9" * 5000),
    *(
        '"',
        ",",
        ";",
        "\t",
        "\n",
        "\0",
        "#",
        "(",
        "(ft)",
        "[]",
        "9999-12-31 24:00",
        "0001-01-01T00:00+12",
        "25:61",
        "A",
        "x",
    ),
)


def damage(text, chance):
    for _ in range(chance.randint(1, 3)):
        parts = re.split(r"([,;\n])" if chance.random() < 0.7 else r"(\n)", text)
        first, second = chance.randrange(len(parts)), chance.randrange(len(parts))
        parts[first] = chance.choice([chance.choice(SCRAPS), parts[second], parts[first] + chance.choice(SCRAPS), ""])
        text = "".join(parts)
    data = bytearray(text.encode(chance.choice(["utf-8"] * 6 + ["utf-16"])))
    if data and chance.random() < 0.15:
        data[chance.randrange(len(data))] = chance.randrange(256)
    return data[: chance.randint(0, len(data))] if chance.random() < 0.1 else data


def tops(site, *paths):
    return load_strata(Boreholes(*paths, govern="levels"), ("clay", "rock"), site.gis, site.dem).depth(
        1, *site.along(9, 99)
    )


def heads(site, *paths):
    return load_heads(Piezometers(*paths, reading="latest"), site.gis, site.dem).elevation(*site.along(9, 99), 100.0)


def numbers_of(materials):
    return [value for material in materials.values() for value in material.values()]


def interpolated(site, path):
    points = read_points(path, site.dem, "soil")
    return points.surface(points.values).at(*site.along(9, 99))


READERS = {
    "collars.csv": (HOLES, lambda site, path: tops(site, path, site.table("logs.csv", LOGS))),
    "intervals.csv": (LOGS, lambda site, path: tops(site, site.table("holes.csv", HOLES), path)),
    "readings.csv": (READINGS, lambda site, path: heads(site, site.table("holes.csv", HOLES), path)),
    "points.csv": (HOLES, interpolated),
    "logs.ags": (AGS, tops),
    "water.ags": (AGS, heads),
    "materials.csv": (
        "name,gamma (kN/m3),c,phi,cu,bedrock\ntill,19,5,30,,no\nclay,17.5,,,35,\nrock,,,,,yes\n",
        lambda _, path: numbers_of(read_materials(path).materials),
    ),
    "storm.csv": ("period,hours,rain (mm)\n1,2,3.5\n2,1,20\n3,3,0\n", lambda _, path: read_rain(path).periods),
    "spans.csv": ("start,end,intensity\n0,2,3.5\n2,3,20\n5,6,1\n", lambda _, path: read_rain(path).periods),
    "gauge.csv": (
        "date,time,rain (mm)\n13/05/2020,23:30,1\n14/05/2020,00:00,2\n14/05/2020,00:30,3\n",
        lambda _, path: read_rain(path).periods,
    ),
    "profile.csv": ("chainage,level\n0,20\n10,20\n10,12.5\n0+30,10\n", lambda _, path: read_profile(path).ground),
    "survey.csv": ("x,y,z\n1000,500,20\n1008,506,20\n1024,518,10\n", lambda _, path: read_profile(path).ground),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", READERS)
def test_damage_ends_in_a_result_or_a_refusal(site, name):
    (text, read), chance, refusals = READERS[name], random.Random(name), 0
    path = site.table(name, text)
    assert np.isfinite(read(site, path)).all()
    for _ in range(ROUNDS):
        (site.folder / name).write_bytes(data := damage(text, chance))
        try:
            assert np.isfinite(read(site, path)).all(), data
        except InputError as error:
            refusals += 1
            assert "\n" not in str(error), data
            assert len(str(error)) < 600, data
    assert 0 < refusals < ROUNDS
