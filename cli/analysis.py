"""Makes a command of any declaration."""

from __future__ import annotations

import textwrap
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..solver.account import account_lines
from ..solver.analyses.declaration import ENDINGS, FEATURES, MAIN, Declaration, Outcome
from ..solver.analyses.run import Run
from ..solver.gis.rasterio_adapter import RasterioGis
from ..solver.output.summary import account_records
from .console import note, print_json, print_table, progress_line, warn
from .options import BESIDE, add_inputs, add_outputs, given_values, option

_WIDTH = 79


class _Run(Run):
    """It says what it read only when the work is done, so that a refusal is the only line printed."""

    def __init__(self, declaration: Declaration, scheduler: str | None) -> None:
        super().__init__(declaration, RasterioGis(), scheduler)
        self.said: list[str] = []

    def log(self, text: str) -> None:
        self.said.append(text)

    def spell(self, name: str) -> str:
        return option(name)

    def announce(self, text: str) -> None:
        note(text)


def configure(declaration: Declaration, parser: ArgumentParser) -> None:
    """Add the command's help and its options."""
    parser.formatter_class = RawDescriptionHelpFormatter
    paragraphs = (f"{declaration.title}.", *declaration.help)
    parser.description = "\n\n".join(textwrap.fill(paragraph, _WIDTH) for paragraph in paragraphs)
    parser.epilog = f"example:\n  {parser.prog} {declaration.example}"
    needed = [option(own.name) for own in declaration.inputs if own.required]
    parser.usage = " ".join(["%(prog)s", *(f"{name} {name[2:].upper()}" for name in (*needed, option(MAIN))), "[...]"])
    for title, advanced in (("inputs", False), ("advanced inputs", True)):
        add_inputs(parser.add_argument_group(title), [own for own in declaration.inputs if own.advanced == advanced])
    outputs = parser.add_argument_group("outputs")
    add_outputs(outputs, declaration.outputs)
    outputs.add_argument("--json", action="store_true", help="Print the figures, files and warnings as JSON")
    if declaration.on_cluster:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers")


def run(declaration: Declaration, arguments: Namespace) -> None:
    """Write the outputs, and print what was found."""
    analysis = _Run(declaration, getattr(arguments, "scheduler", None))
    analysis.prepare(given_values(arguments, declaration.inputs))
    paths = _paths(declaration, arguments)
    with progress_line() as progress:
        outcome = analysis.perform(paths, progress, [name for name in paths if getattr(arguments, name) is None])
    files = {output.key: analysis.paths[output.name] for output in declaration.outputs if output.name in analysis.paths}
    record = json_record(outcome, files)
    record = record if declaration.by_line else {declaration.name: record}
    print_outcome(outcome, record if arguments.json else None, analysis.said)
    note(f"Wrote {', '.join(files.values())}")


def json_record(outcome: Outcome, files: Mapping[str, str]) -> dict[str, Any]:
    """A run's figures, files and warnings."""
    said = {"loading": outcome.loading, "warnings": outcome.warnings, "accounts": account_records(outcome.accounts)}
    return {**outcome.figures, **said, "files": files}


def print_outcome(outcome: Outcome, record: Mapping[str, Any] | None, said: Iterable[str] = ()) -> None:
    """Print the results, or else the `record` as JSON. What was read, the loads and warnings go to standard error."""
    for text in filter(None, dict.fromkeys((*said, *account_lines(outcome.accounts), outcome.loading, *outcome.notes))):
        note(text)
    warn(outcome.warnings)
    if record is not None:
        print_json(record)
    elif outcome.table:
        print_table(outcome.table)
    else:
        print(*outcome.details, outcome.text, sep="\n")


def _paths(declaration: Declaration, arguments: Namespace) -> dict[str, str]:
    """An output that is wanted and has no path of its own goes beside the main one, or in it if both are features."""
    main, paths = Path(getattr(arguments, MAIN)), {}
    holds_layers = any(output.name == MAIN and output.kind == FEATURES for output in declaration.outputs)
    for output in declaration.outputs:
        path = getattr(arguments, output.name)
        usual = output.usual and not (holds_layers and output.kind == FEATURES)
        if path is None and (usual or getattr(arguments, output.follows, None) is not None):
            path = BESIDE
        if path is not None:
            beside = main.parent / f"{main.stem}_{output.key}{ENDINGS[output.kind]}"
            paths[output.name] = str(beside) if path is BESIDE else path
    return paths
