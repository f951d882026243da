"""The sections' results on the map, kept in step with the study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...solver.gis.vectors import Feature
from ...solver.lines import LineResult
from ...solver.output.layers import line_features
from ...solver.study.exports import MODEL_NAME
from ...solver.study.solving import Outcome, Refusal, records_of, stamp
from ..workbench.connections import Connections
from ..workbench.workspace import Workspace
from .access import GroundAccess
from .freshness import Freshness
from .result_file import ResultFile
from .result_table import OUT_OF_DATE, OwnFeature, ResultTable
from .store import StudyStore


class ResultLayers:
    """The layers are made with the first result, and again if the user has removed them all, or on Rerun."""

    def __init__(self, workspace: Workspace, store: StudyStore, access: GroundAccess, freshness: Freshness) -> None:
        self._workspace, self._store, self._access, self._freshness = workspace, store, access, freshness
        self.file = ResultFile(workspace)
        self._keys: set[str] = set()
        self._asked: dict[str, str] = {}
        self._connections = Connections()
        for signal, slot in (
            (freshness.solved, self._write),
            (freshness.settled, self._mark),
            (freshness.settled, self._catch_up),
            (access.expired, self._asked.clear),
            (store.changed, self._remove_gone),
            (workspace.demRenamed, self._rename_dem),
        ):
            self._connections.add(signal, slot)

    def unload(self) -> None:
        """Leave the layers as they are."""
        self._connections.close()
        self.file.close()

    @property
    def lacking(self) -> bool:
        """Whether `restore` has a layer to bring back."""
        return bool(self.file.unshown and (self.file.path or self._mappable()))

    def restore(self) -> None:
        """Bring back the layers that the user has removed."""
        if (path := self.file.path) is not None:
            self.file.add_layers(path, self.file.unshown)
        else:
            self._freshness.solve(self._mappable()[:1])

    def _mappable(self) -> list[str]:
        fresh, records = self._freshness.fresh(), self._store.records
        keys = (plan.key for plan in self._store.study.sections if plan.line)
        return [key for key in keys if (key, "") in fresh and records[key, ""].fs is not None]

    def _write(self, outcomes: Sequence[Outcome]) -> None:
        held = {(line.key, line.inputs) for line in self.file.lines()}
        new = [o for o in outcomes if o.cut and o.cut.trace and (o.plan.key, _inputs(o)) not in held]
        if new and self._workspace.dem_layer is not None:
            crs = self._workspace.dem_layer.crs()
            rows = [(outcome, self._features(outcome)) for outcome in new]

            def write(name: str, table: ResultTable) -> None:
                table.remove(outcome.plan.key for outcome in new)
                table.add([(o.plan.key, _inputs(o), row) for o, features in rows for row in features[name]], crs)

            if first := self.file.path is None:
                self.file.create(self._access.cutter.dem().crs)
            self.file.change(write)
            if first:
                self._asked.clear()
                self._catch_up()
        self._mark()

    def _features(self, outcome: Any) -> dict[str, list[Feature]]:
        plan, cut = outcome.plan, outcome.cut
        made = plan.edits if isinstance(outcome, Refusal) else outcome.case.edits
        if isinstance(outcome, Refusal):
            line = LineResult(plan.name, outcome.message if cut.section else cut.status, cut.trace)
        else:
            result = outcome.result
            line = LineResult(plan.name, result.status, cut.trace, outcome.section, result, result.warnings)
        edits = {"edits": "; ".join(edit.describe() for edit in made)}
        return {
            name: [replace(feature, attributes={**feature.attributes, **edits}) for feature in features]
            for name, features in line_features(line, self._access.cutter.ground(), MODEL_NAME).items()
        }

    def _mark(self) -> None:
        """Features are out of date once their section is known to have changed. One in doubt is left as it is."""
        stamps, study, records = self._freshness.stamps(), self._store.study, self._store.records

        def is_out_of_date(feature: OwnFeature) -> bool:
            if feature.key in stamps:
                return not feature.inputs.startswith(stamps[feature.key])
            return feature.out_of_date or study.find(feature.key) is None or (feature.key, "") not in records

        def mark(_name: str, table: ResultTable) -> None:
            table.set(OUT_OF_DATE, {feature.id: int(is_out_of_date(feature)) for feature in table.own_features()})

        if any(is_out_of_date(line) != line.out_of_date for line in self.file.lines()):
            self.file.change(mark)

    def _catch_up(self) -> None:
        """Solve again, once, a section that the list has and the map lacks, as after a crash. Rerun would not."""
        if self.file.path is None:
            return
        held = {line.key: line.inputs for line in self.file.lines()}
        stamps, passed = self._freshness.stamps(), {*self._freshness.due(), self._store.key}
        wanted = {
            plan.key: f"{stamps[plan.key]} {plan.name}"
            for plan in self._store.study.sections
            if plan.line and plan.key not in passed
        }
        lacking = {key: inputs for key, inputs in wanted.items() if inputs not in (held.get(key), self._asked.get(key))}
        self._asked.update(lacking)
        self._freshness.solve(lacking)

    def _rename_dem(self) -> None:
        """A feature that is out of date may come from another DEM."""
        layer = self._workspace.dem_layer
        dem = None if layer is None else layer.name()

        def rename(_name: str, table: ResultTable) -> None:
            table.set("dem", {own.id: dem for own in table.own_features() if not own.out_of_date})

        self.file.change(rename)

    def _remove_gone(self) -> None:
        keys = {section.key for section in self._store.study.sections}
        # With no history the study has just been read, and the keys that are gone were another project's.
        gone = self._keys - keys if self._store.history.count() else set()

        self._keys = keys
        if gone:
            self.file.change(lambda _name, table: table.remove(gone))


def _inputs(outcome: Outcome) -> str:
    return f"{stamp({name: record.digest for name, record in records_of(outcome).items()})} {outcome.plan.name}"
