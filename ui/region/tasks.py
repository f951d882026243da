"""Makes a task of the Region page of any declaration: its words, its form and the names of its files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...solver.analyses import inputs as kinds
from ...solver.analyses.declaration import ENDINGS, FOLDER, Declaration, Output
from ...solver.analyses.ground_inputs import GROUND, TERRAIN
from ..ground.wording import number_text
from ..sections.form import Choice, Number
from ..translation import tr
from .form import Cells, Field, FilePath, Layer, Numbers, Ranges, TaskForm, Words


class PageTask:
    """`title` stands in the list, `action` on the button, and `about` beside it.

    `inputs` holds those that it shows, by the keys under which a project stores them.
    """

    def __init__(self, declaration: Declaration) -> None:
        self.declaration, task = declaration, declaration.task
        self.title, self.action = tr(task.title or declaration.title), tr(task.action)
        self.about, self.stem = tr(task.about or declaration.help[0]), task.stem or declaration.name
        own = {each.name: each for each in declaration.inputs if each not in (*TERRAIN, *GROUND)}
        shown = [*(own[name] for name in (own if task.fields is None else task.fields)), *task.switches]
        self._keys = {
            each.name: "visible" if isinstance(each, kinds.Extent) else task.saved_as.get(each.name, each.name.lower())
            for each in shown
        }
        self.inputs = {self._keys[each.name]: each for each in shown}

    def key(self, name: str) -> str:
        """That of an input, or "" for one that is not shown."""
        return self._keys.get(name, "")

    def form(self) -> TaskForm:
        """A new form for its settings."""
        shown = self.inputs.items()
        starting = {key: own.default for key, own in shown if isinstance(own, kinds.Number) and own.default is not None}
        needs = {key: (self.key(own.needs[0]), *own.needs[1:]) for key, own in shown if own.needs}
        return TaskForm([_field(key, own) for key, own in shown], starting, needs)

    def files(self, values: Mapping[str, Any]) -> dict[Output, str]:
        """The outputs that a form's values call for, from the top layer down, with the names of their files."""
        task, outputs = self.declaration.task, {output.name: output for output in self.declaration.outputs}
        usual = [name for name, output in outputs.items() if output.usual and output.kind != FOLDER]
        declined = {switch.name for switch in task.switches if not values[self.key(switch.name)]}
        return {
            output: task.files.get(output.name, f"{self.stem}_{output.key}{ENDINGS[output.kind]}")
            for output in (outputs[name] for name in task.outputs or usual)
            if not {output.name, output.follows} & declined
        }


def _field(key: str, own: kinds.Input) -> Field:
    label, tip, empty = tr(own.short or own.label), tr(own.tip or own.label), tr(own.empty)
    if isinstance(own, kinds.Number):
        decimals = 0 if own.whole else own.decimals
        low, step = -own.most if own.low is None else own.low, own.step or 10.0 ** (1 - max(decimals, 1))
        unset = (empty or tr("Not given")) if own.default is None else None
        return Number(key, label, tip, own.unit, low, own.most, decimals, step, unset)
    if isinstance(own, (kinds.Raster, kinds.Vector)):
        empty = empty or (tr("Choose a layer") if own.required else tr("None"))
        return Layer(key, label, tip, own.shapes if isinstance(own, kinds.Vector) else ["raster"], empty)
    if isinstance(own, kinds.Ranges):
        return Ranges(key, tip)
    if options := _options(own):
        return Choice(key, label, tip, options)
    if isinstance(own, kinds.Numbers):
        label = f"{label} ({own.unit})" if own.unit else label
        return Numbers(key, label, tip, empty or "  ".join(map(number_text, own.default or ())))
    if isinstance(own, kinds.Table):
        return Cells(key, label, tip, empty or "; ".join(column.described(tr) for column in own.columns))
    if isinstance(own, kinds.Choice):
        return Cells(key, label, f"{tip}: {'; '.join(own.options)}", "; ".join(own.default or ()))
    return (FilePath if isinstance(own, kinds.File) else Words)(key, label, tip, empty or own.default or "")


def _options(own: kinds.Input) -> list[tuple[Any, str]]:
    """What a box offers, with the default first, or none for an input that is typed."""
    if isinstance(own, kinds.Extent):
        return [(False, tr("The whole DEM")), (True, tr("What the map shows"))]
    if isinstance(own, kinds.Text) and own.usual:
        return [("", tr(own.empty)), *zip(own.usual, own.usual)]
    if isinstance(own, kinds.Flag):
        return [(True, tr("Yes")), (False, tr("No"))][:: 1 if own.default else -1]
    if not isinstance(own, kinds.Choice) or own.several:
        return []
    options = {word: tr(label) or word for word, label in own.options.items()}
    return [(own.default, options.pop(own.default, tr(own.empty) or tr("Not given"))), *options.items()]
