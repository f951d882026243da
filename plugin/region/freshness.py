"""Knows how each run's inputs differ from the present ones. A change that is taken back leaves no difference."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...ui.region.form import TaskForm
from ..gis.adapter import layer_source
from ..workbench.workspace import Workspace
from .facts import Fact, differing, present_facts
from .folders import Folders
from .runs import Run
from .stamps import UNREAD, Stamps


@dataclass(frozen=True)
class Change:
    """An input as it was and as it is, with None for none. The two are alike for a map that is itself out of date."""

    key: str
    then: Fact | None
    now: Fact | None


Changes = dict[Run, "list[Change] | None"]
"""None for a run in which nothing is known to differ, but whose data are still being read."""


def changes(
    workspace: Workspace, forms: Mapping[str, TaskForm], runs: Sequence[Run], stamps: Stamps, folders: Folders
) -> Changes:
    """Compare every run with its task's present inputs, and start to read the data that are in doubt."""
    found: Changes = {}
    unread = []
    for run in runs:
        now = stamps.known(present_facts(workspace, forms[run.task], run.facts)) if run.facts else {}
        doubtful = [key for key, fact in now.items() if not fact.value and key in run.facts]
        unread += [now[key] for key in doubtful]
        keys = [key for key in differing(run.facts, now) if key not in doubtful]
        keys += [key for key, fact in now.items() if fact.value == UNREAD and key not in keys]
        found[run] = [Change(key, run.facts.get(key), now.get(key)) for key in keys] or (None if doubtful else [])
    stamps.read(unread)
    _inherit(found, {layer_source(layer): run for run in runs for layer in folders.layers(run)})
    return found


def _inherit(found: Changes, makers: Mapping[str, Run]) -> None:
    """What is made from a map is no fresher than that map. Runs are oldest first, so one pass reaches the last."""
    for run in found:
        for key, fact in run.facts.items():
            if (maker := makers.get(fact.source)) is not None and not found[run]:
                if found[maker] or not maker.facts:
                    found[run] = [Change(key, fact, fact)]
                elif found[maker] is None:
                    found[run] = None
