"""Run the named parts of the benchmark, or all of them. The exit status is 1 if a target is missed."""

from __future__ import annotations

import argparse
import importlib
import tempfile
from pathlib import Path

from .report import Bench

PARTS = ("sections", "live", "region", "sweep")


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--peer-python", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    arguments = parser.parse_args()
    if set(arguments.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.peer_python, Path(folder))
        for part in arguments.parts or PARTS:
            importlib.import_module(f".{part}", __package__).run(bench)
    return int(bench.missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
