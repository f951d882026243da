"""However a storm, a profile or some soils are written down, they read the same, or the reader asks."""

import csv
import io
import os
from datetime import datetime, timedelta
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from headscarp.solver.account import QuestionError
from headscarp.solver.tables.materials.material_table import read_materials
from headscarp.solver.tables.profiles.profile_table import read_profile
from headscarp.solver.tables.rain.rain_table import read_rain

ANY = settings(
    max_examples=int(os.environ.get("HEADSCARP_FUZZ_ROUNDS", 120)),
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
CLOCKS = (
    {"time": "%Y-%m-%d %H:%M"},
    {"Timestamp": "%Y-%m-%dT%H:%M:%SZ"},
    {"Date/Time": "%d/%m/%Y %H:%M"},
    {"datetime": "%m/%d/%Y %I:%M %p"},
    {"time": "%Y%m%d%H%M"},
    {"Datum": "%d.%m.%Y", "Uhrzeit": "%H:%M"},
    {"date": "%d %b %Y", "time": "%H%M"},
    {"date": "%Y%m%d", "time": lambda time: 100 * time.hour + time.minute},
    {"Year": "%Y", "Month": "%m", "Day": "%d", "Hour": "%H", "Minute": "%M"},
    {"year": "%Y", "doy": "%j", "time": "%H%M"},
    {"time": lambda time: round((time - datetime(1970, 1, 1)).total_seconds())},
    {"timestamp": lambda time: 1000 * round((time - datetime(1970, 1, 1)).total_seconds())},
    {"date": lambda time: round((time - datetime(1899, 12, 30)) / timedelta(days=1), 6)},
)


def write(chance, path, columns, shuffled=True):
    """In a random dialect, with the columns and rows in a random order."""
    delimiter, mark = chance.choice([",.", ";,", ";.", "\t.", "\t,"])
    headers = chance.sample(list(columns), len(columns))
    cells = [[f"{v:.10g}".replace(".", mark) if isinstance(v, float) else v for v in columns[h]] for h in headers]
    rows = list(zip(*cells))
    rows = chance.choice([rows, rows, rows[::-1], *[chance.sample(rows, len(rows))] * shuffled])
    text = io.StringIO()
    titles = chance.choice([[], [["Exported by the site office"], []]])
    csv.writer(text, delimiter=delimiter).writerows([*titles, headers, *rows])
    path.write_bytes(text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return path


def answer_or_question(read, path, headers):
    try:
        return read(path)
    except QuestionError as question:
        assert question.role == "step" or any(f'"{header}"' in str(question) for header in headers), path.read_bytes()
        return None


def some(chance, columns):
    return dict(chance.sample(list(columns.items()), chance.randint(0, 3)))


@ANY
@given(st.randoms(use_true_random=True))
def test_a_storm(tmp_path, chance):
    step, count = chance.choice([5, 10, 15, 30, 60, 60, 180]), chance.randint(5, 40)
    depths = [0.0, *(chance.choice([0, 1, 1]) * chance.randint(1, 90) / 5 for _ in range(count - 3)), 3.0, 1.0]
    start = datetime(2019, chance.choice([1, 2, 5, 6, 7, 8, 12]), chance.randint(1, 28), chance.randint(0, 23))
    times = [start + timedelta(minutes=step * row) for row in range(count)]
    unit, factor = chance.choice([("mm", 1), ("in", 25.4), ('"', 25.4), ("cm", 10), ("0.1 mm", 0.1)])
    base = chance.choice([0, 0, 7, 380, 2150])
    amounts = {
        f"{chance.choice(['Rain', 'Precipitation', 'depth'])} ({unit})": [depth / factor for depth in depths],
        "Intensity (mm/h)": [depth * 60 / step for depth in depths],
        f"Cumulative ({unit})": [(base + total) / factor for total in accumulate(depths)],
        "Rainfall (mm)": [base + total for total in accumulate(depths)],
    }
    columns = dict(chance.sample(list(amounts.items())[: chance.choice([1, 3, 4])], 1))
    for header, form in chance.choice(CLOCKS).items():
        columns[header] = [form(time) if callable(form) else time.strftime(form) for time in times]
    columns = {h: [str(v) for v in c] if h == "date" else c for h, c in columns.items()}
    decoys = {
        "Depth (m)": [0.3 + row / 100 for row in range(count)],
        "Temp (°C)": [chance.uniform(2, 9) for _ in depths],
        "P (hPa)": [chance.uniform(990, 1010) for _ in depths],
        "Rain flag": [chance.randint(0, 1) for _ in depths],
        "Rain 2 (mm)": [depth + 1 for depth in depths],
        "Station": ["Upper"] * count,
        "No": list(range(count)),
    }
    columns.update(some(chance, decoys))
    if chance.random() < 0.3 and not {"Rainfall (mm)", f"Cumulative ({unit})"} & columns.keys():
        columns = {header: [cell for cell, wet in zip(cells, depths) if wet] for header, cells in columns.items()}
    if rain := answer_or_question(read_rain, write(chance, tmp_path / "rain.csv", columns), columns):
        hours, rates = np.transpose(rain.periods)
        before_end = np.cumsum([0, *hours[::-1]]), np.cumsum([0, *(hours * rates)[::-1]])
        read = np.interp(np.arange(count + 1) * step / 60, *before_end)
        assert read == pytest.approx(np.cumsum([0, *depths[::-1]]), abs=1e-3), (columns, str(rain.account))


@ANY
@given(st.randoms(use_true_random=True))
def test_a_profile(tmp_path, chance):
    count = chance.randint(4, 25)
    along = np.cumsum([0, *(chance.uniform(2, 15) for _ in range(count - 1))]).round(2)
    heights = (chance.choice([5, 240, 1800]) + np.cumsum([chance.uniform(-2, 5) for _ in along])).round(2)
    unit, factor = chance.choice([("", 1), (" (m)", 1), (" (ft)", 0.3048)])
    plan = {f"Easting{unit}": (512_000 + 0.8 * along) / factor, f"Northing{unit}": (4e6 + 0.6 * along) / factor}
    layouts = (
        {f"{chance.choice(['Distance', 'Chainage', 'x'])}{unit}": along / factor},
        {"Distance (km)": along / 1000},
        {"Station": ["4+50"] * count, f"Offset{unit}": (along - 20) / factor},
        plan,
        {f"Distance{unit}": along / factor, **plan},
    )
    columns = {**chance.choice(layouts), f"{chance.choice(['Elevation', 'RL', 'Z'])}{unit}": heights / factor}
    decoys = {
        "Station": list(range(1, count + 1)),
        "Point": list(range(101, count + 101)),
        "Height": [chance.choice([1.8, 2.15]) for _ in along],
        "Water level": heights - 2,
        "Ground level": heights + np.linspace(1, 3, count),
        "Code": [chance.choice(["GS", "TOP", "TOE"]) for _ in along],
        f"Offset{unit}": [chance.uniform(-0.3, 0.3) for _ in along],
    }
    columns = {**some(chance, decoys), **columns}
    if chance.random() < 0.2:
        lower = {h: [v - 3 for v in c] if h.startswith(("El", "RL", "Z")) else c for h, c in columns.items()}
        columns = {header: [*cells, *lower[header]] for header, cells in columns.items()}
        columns.update(chance.choice([{}, {"Layer": ["ground"] * count + ["rock"] * count}]))
    path = write(chance, tmp_path / "survey.csv", columns)
    if profile := answer_or_question(read_profile, path, columns):
        read = profile.ground - (profile.ground[0, 0], 0)
        assert read == pytest.approx(np.column_stack((along, heights)), abs=0.01), (columns, str(profile.account))


@ANY
@given(st.randoms(use_true_random=True))
def test_materials(tmp_path, chance):
    names = chance.sample(["till", "blå lera", "Sand 2", "peat"], chance.randint(1, 4))
    ranges = {"unit_weight": (12, 22), "cohesion": (1, 30), "friction_angle": (15, 40)}
    soils = {key: [round(chance.uniform(*limits), 1) for _ in names] for key, limits in ranges.items()}
    headers = {
        "unit_weight": {"γ (kN/m³)": 1, "Unit weight": 1, "gamma (pcf)": 0.157087, "Density": 9.81, "density": 0.00981},
        "cohesion": {"c′": 1, "Effective cohesion (kPa)": 1, "c_psf": 0.0478803, "c (MPa)": 1000},
        "friction_angle": {"φ′ (°)": 1, "Friction angle": 1, "phi (rad)": 57.29578, "phi": 57.29578},
    }
    columns = {chance.choice(["name", "Soil", "Material"]): names}
    for key, spellings in headers.items():
        header, factor = chance.choice(list(spellings.items()))
        columns[header] = [value / factor for value in soils[key]]
    decoys = ("gamma_d", "γ′", "E", "phi (residual)", "Cohesion (undrained)", "Cohesion", "Depth (m)", "ID")
    columns.update(some(chance, {header: [chance.uniform(9, 14) for _ in names] for header in decoys}))
    if table := answer_or_question(read_materials, write(chance, tmp_path / "soils.csv", columns), columns):
        for key, values in soils.items():
            assert [table.materials[name][key] for name in names] == pytest.approx(values, rel=1e-4), columns
