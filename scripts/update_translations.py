"""Collect every string that passes through `tr` into i18n/headscarp_LANGUAGE.ts, keeping what is translated already.

Run it with .venv/bin/python. Translate the file in Qt Linguist, and compile it with `lrelease`.
"""

import argparse
import ast
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from headscarp.solver.analyses.catalogue import declarations
from headscarp.solver.analyses.declaration import Declaration
from headscarp.solver.analyses.inputs import Choice, Table
from headscarp.solver.output.slice_table import SLICE_COLUMNS
from headscarp.solver.section.analysis import METHOD_LABELS

ROOT = Path(__file__).resolve().parents[1]
_MARKS = ("tr", "QT_TRANSLATE_NOOP")


def shown_strings() -> dict[str, str]:
    """Each string that is given to `tr`, with the first file that holds it."""
    found: dict[str, str] = {}
    for path in sorted(
        path for package in ("plugin", "ui", "solver/analyses") for path in (ROOT / package).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in _MARKS:
                text = node.args[-1]
                if isinstance(text, ast.Constant):
                    found.setdefault(str(text.value), path.relative_to(ROOT).as_posix())
    declared = {
        text: f"solver/analyses/{own.name}.py" for own in declarations() for text in declared_words(own) if text
    }
    return {**dict.fromkeys(solver_labels(), "solver"), **declared, **found}


def declared_words(declaration: Declaration) -> Iterator[str]:
    """The words of an analysis, which the doors translate as they show them."""
    task = declaration.task
    yield from (declaration.title, *declaration.help, *declaration.figures.values())
    yield from (task.title, task.action, task.about, *(output.label for output in declaration.outputs))
    for own in (*declaration.inputs, *task.switches):
        yield from (own.label, own.short, own.tip, own.empty)
        yield from own.options.values() if isinstance(own, Choice) else ()
        yield from (column.label for column in own.columns) if isinstance(own, Table) else ()


def solver_labels() -> list[str]:
    """The solver has no Qt, so the dock translates these labels as it shows them."""
    kinds = ("toe circle", "slope circle", "base circle", "translational", "non-circular")
    meanings = (column.meaning for column in SLICE_COLUMNS)
    return [*METHOD_LABELS.values(), *kinds, *meanings]


def update(path: Path, language: str) -> None:
    """Write the catalogue."""
    messages = ElementTree.parse(path).iter("message") if path.exists() else ()
    known = {message.findtext("source"): message.find("translation") for message in messages}
    catalogue = ElementTree.Element("TS", version="2.1", language=language)
    context = ElementTree.SubElement(catalogue, "context")
    ElementTree.SubElement(context, "name").text = "Headscarp"
    for text, file in shown_strings().items():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "location", filename=f"../{file}")
        ElementTree.SubElement(message, "source").text = text
        old = known.get(text)
        message.append(ElementTree.Element("translation", type="unfinished") if old is None else old)
    ElementTree.indent(catalogue)
    path.parent.mkdir(exist_ok=True)
    ElementTree.ElementTree(catalogue).write(path, encoding="utf-8", xml_declaration=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language", help="a code such as de or pt_BR")
    parser.add_argument("--folder", type=Path, default=ROOT / "i18n")
    arguments = parser.parse_args()
    update(arguments.folder / f"headscarp_{arguments.language}.ts", arguments.language)
