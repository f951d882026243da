"""What the parts of the benchmark share: the peers, the yardstick and the table of results."""

from __future__ import annotations

import json
import subprocess
from functools import cached_property
from pathlib import Path


class Bench:
    """Prints one row of a Markdown table for each comparison, and counts the targets that are missed."""

    def __init__(self, peer_python: Path, folder: Path) -> None:
        self.peer_python, self.folder = peer_python, folder
        self.missed = 0
        print("| what | Headscarp | beside | ratio | target |\n|---|---|---|---|---|", flush=True)

    def slope_peer(self, name: str) -> dict[str, float]:
        """The seconds and the FS of "xslope" or "pyslope" on ACADS 1(a)."""
        command = [str(self.peer_python), "-I", str(Path(__file__).with_name("slope_peers.py")), name]
        finished = subprocess.run(command, capture_output=True, text=True, cwd=self.folder, check=False)
        if finished.returncode:
            raise SystemExit(f"{name} failed:\n{finished.stderr[-2000:]}")
        return json.loads(finished.stdout)

    @cached_property
    def xslope_search(self) -> dict[str, float]:
        """The yardstick: xslope's Bishop circular search, seeded from its grid."""
        return self.slope_peer("xslope")

    @property
    def xslope_search_seconds(self) -> float:
        """How long the yardstick took."""
        return self.xslope_search["seconds"]

    def row(self, what: str, ours: str, peer: str, ratio: float, target: float, at_least: bool = True) -> None:
        """Report one comparison."""
        met = ratio >= target if at_least else ratio <= target
        self.missed += not met
        verdict = f"{'≥' if at_least else '≤'} {target:g}{'' if met else ', MISSED'}"
        digits = 0 if ratio >= 100 else 1 if ratio >= 10 else 4 if abs(ratio - 1) < 0.01 else 2
        print(f"| {what} | {ours} | {peer} | {ratio:.{digits}f} | {verdict} |", flush=True)
