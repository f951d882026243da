"""Keeps in the project the account and the warnings of each table whose numbers were copied into it."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from qgis.core import QgsProject

from ...solver.account import Account
from ...solver.ground.model.copies import Copied, Copies, mark
from ...solver.ground.model.description import GroundModel
from ..workbench.workspace import SCOPE, Workspace

_ENTRY = "imports"
_MOST_KEPT = 500


def remember(workspace: Workspace, copies: Iterable[Any], account: Account, warnings: Sequence[str]) -> None:
    """Keep and log what was read. Each of the `copies` is a material's properties, or a list of pairs."""
    text = str(account).removeprefix(f"{account.source}: ")
    entries = [*_entries(workspace.project), json.dumps([" ".join(map(mark, copies)), account.source, text, *warnings])]
    workspace.project.writeEntry(SCOPE, _ENTRY, list(dict.fromkeys(entries[::-1]))[:_MOST_KEPT][::-1])
    workspace.log("\n".join((str(account), *warnings)))
    # The numbers may be the same as before, and their warnings not.
    workspace.groundChanged.emit()


def project_copies(project: QgsProject) -> Copies:
    """Of tables that gave the same numbers, the last counts."""
    tables = {}
    for entry in _entries(project):
        with suppress(ValueError, TypeError, AttributeError):
            marks, source, text, *warnings = json.loads(entry)
            tables.update(dict.fromkeys(marks.split(), Copied((Account(source, text),), tuple(warnings))))
    return Copies(tables)


def with_copies(project: QgsProject, model: GroundModel) -> GroundModel:
    """A model whose results tell of the tables that its numbers came from."""
    return replace(model, copies=project_copies(project))


def _entries(project: QgsProject) -> list[str]:
    return list(project.readListEntry(SCOPE, _ENTRY)[0])
