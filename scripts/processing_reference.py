"""Write the references at the end of docs/processing.md and docs/commands.md from the analyses' declarations.

Run it as `.venv/bin/python scripts/processing_reference.py`. A test fails while a page is out of date.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from headscarp.cli.options import default_text, option, where
from headscarp.solver.analyses import inputs as kinds
from headscarp.solver.analyses.catalogue import declarations
from headscarp.solver.analyses.declaration import ENDINGS, FEATURES, FOLDER, Declaration, Output
from headscarp.solver.analyses.ground_inputs import DEM, GROUND, MODEL, TERRAIN

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARK = "<!-- scripts/processing_reference.py writes the rest of this page. -->\n"

_COMMON = (*TERRAIN, *GROUND)
_TAKES = {
    kinds.Flag: "true or false",
    kinds.Raster: "raster layer",
    kinds.File: "file",
    kinds.Text: "text",
    kinds.Numbers: "numbers",
    kinds.Extent: "extent",
    kinds.Span: "least and greatest",
}


def pages() -> dict[Path, str]:
    """Each page as it should be."""
    references = {DOCS / "processing.md": _reference(False), DOCS / "commands.md": _reference(True)}
    return {
        page: page.read_text(encoding="utf-8").partition(MARK)[0] + "\n".join([MARK, *parts])
        for page, parts in references.items()
    }


def _reference(of_commands: bool) -> Iterator[str]:
    spell: Callable[[str], str] = option if of_commands else str
    yield f"## {'Options' if of_commands else 'Parameters'} for the DEM and the ground model\n"
    yield _table(_input_row(own, spell) for own in _COMMON)
    for declaration in declarations():
        command = f"headscarp {declaration.name.replace('_', '-')}"
        yield f"## `{command if of_commands else f'headscarp:{declaration.id}'}`: {declaration.title}\n"
        yield from (f"{paragraph}\n" for paragraph in declaration.help)
        if of_commands:
            yield f"```sh\n{command} {declaration.example}\n```\n"
        if DEM in declaration.inputs:
            yield f"It takes the DEM{' and the ground model' if MODEL in declaration.inputs else ''}, and:\n"
        rows = [_input_row(own, spell) for own in declaration.inputs if own not in _COMMON]
        yield _table([*rows, *(_output_row(output, of_commands) for output in declaration.outputs)])
        yield from _besides(declaration, of_commands)


def _besides(declaration: Declaration, of_commands: bool) -> Iterator[str]:
    if of_commands and declaration.on_cluster:
        yield "`--scheduler ADDRESS` runs it [on a cluster](sweep.md#on-a-cluster).\n"
    if declaration.figures and not of_commands:
        yield f"It also gives {', '.join(f'`{name}` ({label})' for name, label in declaration.figures.items())}.\n"


def _table(rows: Iterable[tuple[str, ...]]) -> str:
    lines = (f"| `{name}` | {' | '.join(cells)} |\n" for name, *cells in rows)
    return "| name | meaning | takes | default |\n|---|---|---|---|\n" + "".join(lines)


def _input_row(own: kinds.Input, spell: Callable[[str], str]) -> tuple[str, ...]:
    default = "required" if own.required else f"`{default_text(own)}`" if default_text(own) else "none"
    return spell(own.name), ". ".join(filter(None, (own.described(), own.tip))), _takes(own), default


def _output_row(output: Output, of_commands: bool) -> tuple[str, ...]:
    takes = "folder" if output.kind == FOLDER else f"`{ENDINGS[output.kind]}` file"
    if of_commands:
        return option(output.name), output.label, f"{takes} to write", where(output) or "required"
    takes = "vector layer" if output.kind == FEATURES else takes
    return output.name, output.label, f"{takes} to write", "required" if output.needed else "none"


def _takes(own: kinds.Input) -> str:
    if isinstance(own, kinds.Choice):
        return ("any of " if own.several else "") + ", ".join(f"`{word}`" for word in own.options)
    if isinstance(own, kinds.Table):
        return f"rows of: {'; '.join(column.described() for column in own.columns)}"
    if isinstance(own, kinds.Vector):
        return f"{' or '.join(own.shapes)} layer"
    if isinstance(own, kinds.Number):
        return ("whole number" if own.whole else "number") + ("" if own.low is None else f", {own.low:g} or more")
    return _TAKES[type(own)]


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
