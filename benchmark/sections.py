"""The section solver beside xslope and pyslope, on ACADS 1(a) (Giam and Donald 1989)."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.mechanics.methods import METHODS
from headscarp.solver.section.model.description import Layer, Material, Search, Section
from headscarp.solver.section.search.ends import Ends, Spans
from headscarp.solver.section.search.families import Circles
from headscarp.solver.section.search.scoring import Scorer
from headscarp.solver.section.slicing.lanes import Lanes
from headscarp.solver.section.slicing.strata import resolve
from headscarp.solver.section.slicing.surfaces import Guides

from .report import Bench

Value = TypeVar("Value")

ACADS = Section(
    np.array([[0.0, 25], [30, 25], [50, 35], [90, 35]]),
    {"soil": Material(20, cohesion=3, friction_angle=19.6), "base": Material(impenetrable=True)},
    (Layer("soil"), Layer("base", np.array([[0.0, 20], [90, 20]]))),
    search=Search("circular"),
)


def run(bench: Bench) -> None:
    peer = bench.slope_peer("pyslope")
    seconds, fs = _median_time(_solve_circles)
    ours, theirs = len(fs) / seconds, peer["circles"] / peer["seconds"]
    beside = f"pyslope, {theirs:,.0f}; least FS {peer['fs']:.3f}"
    bench.row("Bishop circles a second, 50 slices", f"{ours:,.0f}; least FS {fs.min():.3f}", beside, ours / theirs, 50)

    xslope = bench.xslope_search
    beside = f"an xslope search, {xslope['seconds']:.1f} s; FS {xslope['fs']:.4f}"
    for what, method, kind, target in (
        ("Bishop circular search", "bishop", "circular", 200),
        ("Spencer circular search", "spencer", "circular", 50),
        ("Spencer non-circular search", "spencer", "noncircular", 10),
    ):
        seconds, fs = _search(replace(ACADS, search=Search(kind)), method)
        bench.row(what, f"{seconds * 1000:.0f} ms; FS {fs:.4f}", beside, xslope["seconds"] / seconds, target)
        if method == "bishop":
            bench.row("Its FS over xslope's", f"{fs:.4f}", f"{xslope['fs']:.4f}", fs / xslope["fs"], 1.005, False)

    (few, few_fs), (many, many_fs) = (_search(_surveyed(points), "auto") for points in (2_000, 20_000))
    ours_text, beside = f"{many:.2f} s; FS {many_fs:.3f}", f"2,000 points, {few:.2f} s; FS {few_fs:.3f}"
    bench.row("Both searches on a rough profile of 20,000 points", ours_text, beside, many / few, 10, at_least=False)


def _median_time(job: Callable[[], Value], repeats: int = 7) -> tuple[float, Value]:
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        value = job()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), value


def _search(section: Section, method: str) -> tuple[float, float]:
    seconds, result = _median_time(lambda: analyse(section, method))
    return seconds, result.fs or math.nan


def _solve_circles() -> np.ndarray:
    """The FS of about 10,000 circles from the crest to the face and the toe, from the section on, as pyslope does."""
    with np.errstate(all="ignore"):
        lanes = Lanes(ACADS, resolve(ACADS))
        lane = int(np.flatnonzero(lanes.direction < 0)[0])
        ends = np.array(np.meshgrid(np.linspace(50, 70, 45), np.linspace(15, 45, 45))).reshape(2, -1)
        spans = Spans(np.full(ends.shape[1], lane), *lanes.along_at(lanes.from_section(ends, lane)))
        circles = Circles(Ends(lanes), Guides(lanes))
        fs = Scorer(lanes, METHODS["bishop"], [])(circles, circles.seeds(spans, 5), 50).fs
    return fs[np.isfinite(fs)]


def _surveyed(points: int) -> Section:
    """The same slope with 2 cm of roughness, so that no point is redundant."""
    x = np.linspace(0, 90, points)
    z = np.interp(x, *ACADS.ground.T) + 0.02 * np.sin(7 * x) * np.sin(1.3 * x)
    return replace(ACADS, ground=np.column_stack([x, z]), search=Search("both", min_depth=1))
