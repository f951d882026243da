"""Time xslope or pyslope on ACADS 1(a). This runs in the peers' own environment, and prints one line of JSON."""

from __future__ import annotations

import contextlib
import json
import sys
import tempfile
import time
from pathlib import Path


def xslope_search() -> dict[str, float]:
    """Bishop's circular search, seeded from xslope's own grid."""
    from xslope.fileio import load_slope_data, save_slope_data_to_xlsx
    from xslope.search import circular_search

    problem = {
        "unit_system": "si",
        "gamma_water": 9.81,
        "tcrack_depth": 0.0,
        "tcrack_water": 0.0,
        "k_seismic": 0.0,
        "max_depth": 20.0,
        "materials": [{"name": "soil", "gamma": 20.0, "option": "mc", "c": 3.0, "phi": 19.6, "u": "none"}],
        "profile_lines": [{"mat_id": 0, "coords": [(0, 25), (30, 25), (50, 35), (90, 35)]}],
        "circles": [{"Xo": 40.0, "Yo": 45.0, "Depth": 22.0, "R": 23.0}],
    }
    with tempfile.TemporaryDirectory() as folder:
        workbook = str(Path(folder) / "acads.xlsx")
        save_slope_data_to_xlsx(problem, workbook)
        data = load_slope_data(workbook)
    started = time.perf_counter()
    ranked = circular_search(data, "bishop", seed="grid")[0]
    return {"seconds": time.perf_counter() - started, "fs": ranked[0]["FS"]}


def pyslope_circles() -> dict[str, float]:
    """Bishop's method on pyslope's own trial circles, at 50 slices."""
    from pyslope import Material, Slope

    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(unit_weight=20, friction_angle=19.6, cohesion=3, depth_to_bottom=15))
    slope.update_analysis_options(slices=50, iterations=10_000)
    started = time.perf_counter()
    slope.analyse_slope()
    # pyslope has no public count of the circles that it solved.
    return {"seconds": time.perf_counter() - started, "fs": slope.get_min_FOS(), "circles": len(slope._search)}


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        measured = {"xslope": xslope_search, "pyslope": pyslope_circles}[sys.argv[1]]()
    print(json.dumps(measured))
