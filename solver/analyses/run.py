"""One run of an analysis, through any door: its checks, its ground, and its files changing together."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..account import Account, account_lines
from ..atomic import together
from ..errors import InputError
from ..gis.interface import Gis
from ..ground.columns.sampling import Ground
from ..ground.model.description import GroundModel
from ..ground.model.file import read_ground_model
from ..ground.model.first_look import first_look
from ..ground.model.inputs import sources
from ..ground.model.values import RasterValue
from ..output.destinations import check_outputs
from ..output.styles import write_style
from ..progress import Progress, silent
from ..region.mapping.catchment import routing_notes
from ..region.mapping.maps import check_map_name
from ..terrain.dem import Dem
from .declaration import FEATURES, FOLDER, GEOPACKAGE, MAIN, MAP, Declaration, Outcome
from .ground_inputs import DEM, FIRST_LOOK, MODEL, Z_UNIT
from .inputs import File, Raster, Vector, checked_values


class Run:
    """A door calls `prepare` where it may read a project, and then `perform` on any thread.

    It overrides the methods from `spell` on. The analysis's function reads its inputs as `run["NAME"]`.
    """

    model: GroundModel
    model_name: str
    """Where it came from."""

    def __init__(self, declaration: Declaration, gis: Gis, scheduler: str | None = None) -> None:
        self.declaration, self.gis, self.scheduler = declaration, gis, scheduler
        self.values: dict[str, Any] = {}
        self.paths: dict[str, str] = {}
        """Of the outputs that are to be written."""
        self.progress: Progress = silent
        self.warnings: list[str] = []
        self._accounts: list[Account] = []
        self._unasked: Collection[str] = ()

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    @property
    def takes_model(self) -> bool:
        """Whether it reads the user's ground model."""
        return MODEL.name in self.values and not self.values.get(self.declaration.model_unless)

    def prepare(self, given: Mapping[str, Any]) -> None:
        """Check the inputs, in which a layer is a source for `gis`, and find the ground model."""
        self.values = checked_values(self.declaration.inputs, given, self.spell, self.tr)
        if self.takes_model:
            self.model, self.model_name = self._chosen_model()

    def perform(self, paths: Mapping[str, str], progress: Progress, unasked: Collection[str] = ()) -> Outcome:
        """Write all of the outputs, or none. `unasked` are those that the door named, and the user did not."""
        self.paths, self.progress, self._unasked = dict(paths), progress, unasked
        with together():
            self._check_paths()
            if self.takes_model:
                self.log(self.tr("Ground model: {name}").format(name=self.model_name))
            outcome = self.declaration.function(self)
            outcome = replace(
                outcome,
                warnings=tuple(dict.fromkeys((*self.warnings, *outcome.warnings))),
                accounts=tuple(dict.fromkeys((*self._accounts, *outcome.accounts))),
                styles={**{output.name: output.style for output in self.declaration.outputs}, **outcome.styles},
            )
            for output in self.declaration.outputs:
                if output.kind == MAP and output.name in self.paths:
                    write_style(self.paths[output.name], outcome.styles[output.name])
            self.store_features(outcome)
        return outcome

    @contextmanager
    def open_dem(self) -> Iterator[Dem]:
        """The DEM."""
        with Dem(self.gis, self[DEM.name], self[Z_UNIT.name]) as dem:
            yield dem
            self.read([dem.account], dem.warnings)

    @contextmanager
    def open_ground(self, model: GroundModel | None = None) -> Iterator[Ground]:
        """A model, by default the user's, laid on the DEM."""
        model = model or self.model
        with self.open_dem() as dem:
            for note in routing_notes(model, dem.grid.width * dem.grid.height):
                self.announce(note)
            with Ground(model, dem, lambda _: self.progress(0)) as ground:
                self.read(ground.accounts)
                yield ground
                self.read(ground.accounts, ground.warnings)

    def read(self, accounts: Collection[Account], warnings: Iterable[str] = ()) -> None:
        """Add to what the run says that it read."""
        self._accounts += accounts
        self.warnings += warnings
        for line in account_lines(accounts):
            self.log(line)

    def amount(self, name: str) -> float | RasterValue | None:
        """NAME_RASTER in NAME_UNIT if that is given, and otherwise any number NAME."""
        number, raster, unit = self.values.get(name), self[f"{name}_RASTER"], (self[f"{name}_UNIT"] or "").strip()
        names = {"raster": self.spell(f"{name}_RASTER"), "unit": self.spell(f"{name}_UNIT")}
        if unit and not raster:
            refusal = self.tr("{unit} is the unit of {raster}, which is not given. A number is in its label's unit.")
            raise InputError(refusal.format(**names))
        if raster and number is not None:
            ignored = self.tr("{number} is ignored, because {raster} is given.")
            self.warnings.append(ignored.format(number=self.spell(name), **names))
        return RasterValue(raster, unit) if raster else number

    def leave_out(self, name: str) -> None:
        """Do without an output that does not suit this run, unless the user asked for it."""
        if name in self._unasked:
            self.paths.pop(name, None)

    def any_of(self, *names: str) -> list[str]:
        """Those of some inputs that this door offers, as it spells them."""
        return list(filter(None, map(self.spell, names)))

    def _chosen_model(self) -> tuple[GroundModel, str]:
        numbers = {own.name.lower(): self[own.name] for own in FIRST_LOOK if self[own.name] is not None}
        if path := self[MODEL.name]:
            if numbers:
                self.warnings.append(
                    self.tr("The first-look values are ignored, because a ground model file is given.")
                )
            return read_ground_model(path), Path(path).name
        if numbers:
            values = ", ".join(f"{name} {value:g}" for name, value in numbers.items())
            return first_look(**numbers), self.tr("first look ({values})").format(values=values)
        if (model := self.project_model()) is None:
            refusal = self.tr(
                "There is no ground model. Give the file {}, or first-look values such as {} and {}. "
                "In QGIS, you can describe the ground in the Headscarp dock."
            )
            raise InputError(refusal.format(*(self.spell(own.name) for own in (MODEL, *FIRST_LOOK[:2]))))
        return model, self.tr("the project's own")

    def _check_paths(self) -> None:
        kinds = {output.name: output.kind for output in self.declaration.outputs}
        read = [self[own.name] for own in self.declaration.inputs if isinstance(own, (Raster, Vector, File))]
        read += sources(self.model) if self.takes_model else ()
        check_outputs((path for name, path in self.paths.items() if kinds[name] != FOLDER), read, self.gis)
        for name, path in self.paths.items():
            if kinds[name] == MAP:
                check_map_name(path)
            elif kinds[name] in (GEOPACKAGE, FEATURES):
                from ..output.geopackage import check_geopackage_name

                check_geopackage_name(path)

    def spell(self, name: str) -> str:
        """An input's name as the user of this door knows it, or "" if the door does not offer it."""
        return name

    def tr(self, text: str) -> str:
        """Translate a shown string. Give it a literal, and fill in values afterwards with `format`."""
        return text

    def announce(self, text: str) -> None:
        """Say something that the user must know before the work, such as the memory that it needs."""

    def log(self, text: str) -> None:
        """Say what is being used. The same text may come again."""

    def project_model(self) -> GroundModel | None:
        """The ground model of a QGIS project."""
        return None

    def store_features(self, outcome: Outcome) -> None:
        """Write GeoPackages. A layer with no path of its own goes in the main output, if that holds layers too."""
        shared = self.paths[MAIN] if MAIN in outcome.features else None
        paths = {name: self.paths.get(name, shared) for name in outcome.features}
        for path in filter(None, dict.fromkeys(paths.values())):
            from ..output.geopackage import write_geopackage

            layers = {name: layer for name, layer in outcome.features.items() if paths[name] == path}
            styles = {layer.name: outcome.styles[name] for name, layer in layers.items()}
            write_geopackage(self.gis, path, list(layers.values()), styles)
