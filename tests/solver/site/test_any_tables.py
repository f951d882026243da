"""One site, written in any way, gives the clean answer or a question that names a column. It gives no other number."""

import os
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.site.boreholes.logged_tops import load_strata
from headscarp.solver.site.site_sources import Boreholes, Piezometers
from headscarp.solver.site.water.piezometers import load_heads

from ..tables.books import write_book
from .conftest import Site

SEEDED = settings(
    max_examples=int(os.environ.get("HEADSCARP_FUZZ_ROUNDS", 120)), derandomize=True, deadline=None, database=None
)
X, NAMES = np.array([42.5, 102.5, 162.5]), np.array(["BH1", "BH2", "Bö 3"])
STICKUP, WELL, TIP = np.array([0.9, 0.45, 0.6]), np.array([12.0, 15.5, 10.0]), np.array([8.0, 9.5, 7.0])
WATER = np.array([3.25, 4.5, 2.75, 2.5, 4.75, 2.25])
DAYS = [date(2024, 2, 15)] * 3 + [date(2024, 8, 20)] * 3
TOPS, BASES = np.array([0, 0, 0, 2, 1.5, 2.25, 6, 7.5, 5.5]), np.array([2, 1.5, 2.25, 6, 7.5, 5.5, 12, 15.5, 10])
SIZES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "kPa": 1, "psi": 6.894757, "bar": 100}
DECOYS = {"pH": 7.25, "Temperature (°C)": 11.5, "Diameter (mm)": 50, "Logged by": "AB", "No": 4, "EC (uS/cm)": 640}


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    """High above the sea, and so near it that a level looks like a depth."""
    made = []
    for foot, rise in ((300, 0.3), (40, 0.1), (6, 0.03)):
        made.append(site := Site(tmp_path_factory.mktemp("site")))
        site.make_dem(site.east, site.north, 200, lambda x, _, z=foot, s=rise: z + s * (x - Site.east), cell=5.0)
    return made


class Writer:
    """Draws each header, unit, order and dialect. A column is (name, unit, cells)."""

    def __init__(self, data, site):
        self.data, self.site, self.headers = data, site, []
        self.ground = site.dem.heights(*site.along(*X))

    def one(self, *options):
        return self.data.draw(st.sampled_from(options))

    def some(self, *columns):
        return [column for column in columns if self.one(False, True)]

    def sized(self, names, values, datums=("",), units=("m", "m", "ft", "cm", "mm")):
        unit = self.one(*units)
        return (
            self.one(*names.split("|")),
            f"{unit} {self.one(*datums)}".strip(),
            (values / SIZES[unit]).round(4).tolist(),
        )

    def level(self, names, values, datums=("", "AOD", "asl")):
        return self.sized(names, values, datums, ("m", "ft"))

    def places(self, repeats):
        return [
            (self.one("Easting", "x"), "", np.tile(Site.east + X, repeats).tolist()),
            (self.one("Northing", "y"), "", [Site.north + 100.0] * 3 * repeats),
            *self.some(self.level("Ground level|GL|Elevation|RL", np.tile(self.ground, repeats))),
        ]

    def write(self, stem, columns):
        count = len(columns[0][2])
        names = (self.one("Hole", "Well ID", "Location", "BH"), "", np.tile(NAMES, count // 3).tolist())
        decoys = self.data.draw(st.lists(st.sampled_from(list(DECOYS)), max_size=2, unique=True))
        columns = self.data.draw(st.permutations([names, *columns, *((d, "", [DECOYS[d]] * count) for d in decoys)]))
        style, case = self.one("{} ({})", "{} [{}]", "{}_{}", "{} {}", "row"), self.one(str, str.lower, str.upper)
        head = [
            [case(name) if style == "row" or not unit else style.format(case(name), unit) for name, unit, _ in columns]
        ]
        head += [[unit for _, unit, _ in columns]] * (style == "row")
        self.headers += head[0]
        rows = self.data.draw(st.permutations(list(zip(*(cells for _, _, cells in columns)))))
        rows = [*self.one([], [["Site A, phase 2"], []]), *head, *rows]
        delimiter, comma = self.one((",", False), (";", True), (";", False), ("\t", True), ("xlsx", 0), ("ods", 0))
        if len(delimiter) > 1:
            return write_book(
                self.site.folder / f"{stem}.{delimiter}", {"Notes": [["By", "AB"], ["Rev", 2]], "Data": rows}
            )
        days = self.one("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %y")

        def text(cell):
            if isinstance(cell, float):
                return f"{cell:.4f}".rstrip("0").rstrip(".").replace(".", "," if comma else ".")
            return (
                cell.strftime(days) if isinstance(cell, date) else f'"{cell}"' if delimiter in str(cell) else str(cell)
            )

        content = "\r\n".join(delimiter.join(map(text, row)) for row in rows)
        (self.site.folder / f"{stem}.csv").write_bytes(
            content.encode(self.one("utf-8", "utf-8-sig", "utf-16", "cp1252"))
        )
        return str(self.site.folder / f"{stem}.csv")

    def check(self, read, clean):
        try:
            found = read()
        except InputError as question:
            assert isinstance(question, QuestionError) or "a decimal mark or a thousands mark" in str(question)
            assert any(f'"{header}"' in str(question) or f" {header}" in str(question) for header in self.headers)
        else:
            assert found == pytest.approx(clean, abs=2e-3)


@SEEDED
@given(st.data())
def test_piezometers(sites, data):
    site = data.draw(st.sampled_from(sites))
    writer = Writer(data, site)
    ground, stickup, tip = (np.tile(values, 2) for values in (writer.ground, STICKUP, TIP))
    together = writer.one(False, True)

    def well(values):
        return np.tile(values, 2 if together else 1)

    casing = writer.one(
        writer.level("TOC|Top of casing|Casing elevation", well(writer.ground + STICKUP)),
        writer.sized("Stick-up|Casing height", well(STICKUP)),
    )
    forms = {
        "depth": lambda: writer.sized("Depth to water|DTW|Water depth", WATER, ("", "bgl")),
        "dip": lambda: writer.sized("DTW|Dip|Water level", WATER + stickup, ("btoc", "below TOC")),
        "either": lambda: writer.sized("Water level|SWL|GWL", WATER, ("", "bgs")),
        "level": lambda: writer.level("Water level|Water elevation|GWL|Head", ground - WATER),
        "pressure": lambda: writer.sized("Pore pressure|PWP", 9.81 * (tip - WATER), units=("kPa", "psi", "bar")),
        "unknown": lambda: writer.sized("Lectura|Niveau", WATER),
    }
    kinds = data.draw(st.lists(st.sampled_from(list(forms)), min_size=1, max_size=2, unique=True))
    water = list({column[0]: column for column in (forms[kind]() for kind in kinds)}.values())
    wells = [casing] if "dip" in kinds and writer.one(True, True, False) else writer.some(casing)
    if "pressure" in kinds:
        wells.append(writer.sized("Depth|Tip depth|Sensor depth", well(TIP)))
    else:
        wells += writer.some(writer.sized("Depth|Depth|Well depth|Total depth", well(WELL), ("", "bgl")))
    readings = [("Date", "", DAYS), *water]
    if together:
        paths = [writer.write("wells", [*readings, *writer.places(2), *wells])]
    else:
        paths = [writer.write("wells", [*writer.places(1), *wells]), writer.write("dips", readings)]

    def read():
        heads = load_heads(Piezometers(*paths, reading="latest"), site.gis, site.dem)
        return writer.ground - heads.elevation(*site.along(*X), writer.ground)

    writer.check(read, WATER[3:])


@SEEDED
@given(st.data())
def test_boreholes(sites, data):
    site = data.draw(st.sampled_from(sites))
    writer = Writer(data, site)
    top, base = (
        writer.sized(*own, ("", "bgl")) for own in (("From|Top|Depth from", TOPS), ("To|Base|Depth to|Depth", BASES))
    )
    lone = writer.sized("Depth", writer.one(TOPS, BASES), ("", "bgl"))
    thickness = writer.sized("Thickness", BASES - TOPS)
    depths = writer.one([top, base], [top, base, thickness], [top], [base], [lone], [top, thickness], [lone, thickness])
    names, below = writer.one(("Top|Level", TOPS), ("Base|Level", BASES))
    levels = writer.level(names, np.tile(writer.ground, 3) - below, ("AOD",))
    logs = [
        (writer.one("Stratum", "Lithology", "Soil type"), "", np.repeat(["fill", "clay", "rock"], 3).tolist()),
        *depths,
    ]
    logs += writer.some(("Layer", "", np.repeat([1, 2, 3], 3).tolist()), ("Description", "", ["Firm; brown"] * 9))
    logs += writer.some(levels) if levels[0] not in [column[0] for column in depths] else []
    if writer.one(False, True):
        paths = [writer.write("logs", [*logs, *writer.places(3)])]
    else:
        total = writer.some(writer.sized("Depth|Total depth", WELL))
        paths = [writer.write("holes", [*writer.places(1), *total]), writer.write("logs", logs)]

    def read():
        strata = load_strata(Boreholes(*paths), ("fill", "clay", "rock"), site.gis, site.dem)
        return np.concatenate([strata.depth(layer, *site.along(*X)) for layer in (1, 2)])

    writer.check(read, TOPS[3:])
