"""`headscarp example`: make a synthetic valley, and run the main job on it."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..solver.analyses.line_results import line_outcome
from ..solver.example import solve_example, write_example
from ..solver.gis.rasterio_adapter import RasterioGis
from ..solver.options import SectionOptions
from .analysis import json_record, print_outcome
from .console import note, progress_line


def configure(parser: ArgumentParser) -> None:
    """Add the command's options."""
    about = "where to write it; example-output by default"
    parser.add_argument("folder", nargs="?", default="example-output", metavar="FOLDER", help=about)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def run(arguments: Namespace) -> None:
    """Write the example and its results, and print each line's FS."""
    gis = RasterioGis()
    example = write_example(gis, arguments.folder)
    with progress_line() as progress:
        results, ground = solve_example(gis, example, progress)
    note("A synthetic valley: the terrain and the soils are made up.")
    outcome = line_outcome(results, ground, SectionOptions())
    print_outcome(outcome, json_record(outcome, {"sections": str(example.results)}) if arguments.json else None)
    note(f"The inputs, the result layers and a picture of each section are in {example.folder}")
