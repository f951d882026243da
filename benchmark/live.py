"""The dock's provisional FS: from a mouse move on the map to the painted section, in the real QGIS under Xvfb."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def run(bench: Any) -> None:
    """Drag a 300 m section across the Oso scarp, and compare one frame with an xslope search."""
    output = Path(bench.folder) / "live.json"
    output.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pytest", "-q", "tests/desktop/measure_live.py"]
    environment = {**os.environ, "HEADSCARP_LIVE_FIGURES": str(output)}
    finished = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if not output.exists():
        print(f"The live section was not measured. It needs QGIS, Xvfb and the Oso DEM.\n{finished.stdout[-2000:]}")
        return
    figures = json.loads(output.read_text())
    frame, slowest = statistics.mean(figures["seconds"]), max(figures["seconds"])
    ours = (
        f"{1000 * frame:.0f} ms on average, {1000 * slowest:.0f} ms at worst; "
        f"FS {figures['provisional_fs']:.3f}, and {figures['final_fs']:.3f} in full"
    )
    peer = bench.xslope_search_seconds
    what = f"Provisional FS of a {figures['length']:.0f} m section, with redraw"
    bench.row(what, ours, f"an xslope search, {peer:.1f} s", peer / frame, 100)
