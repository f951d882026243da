"""What is declared of an analysis besides its inputs, and what its function gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from .inputs import Choice, Input

if TYPE_CHECKING:
    from ..account import Account
    from ..gis.vectors import VectorLayer

MAIN = "OUTPUT"
"""The name of every analysis's main output."""

MAP, FEATURES, GEOPACKAGE, FOLDER = "map", "features", "geopackage", "folder"
REPORT, JSON, CSV = "report", "json", "csv"
ENDINGS = {
    MAP: ".tif",
    FEATURES: ".gpkg",
    GEOPACKAGE: ".gpkg",
    REPORT: ".html",
    JSON: ".json",
    CSV: ".csv",
    FOLDER: "",
}
"""The kinds of output. The function writes all but FEATURES, which it gives back for the door to store."""


@dataclass(frozen=True, eq=False)
class Output:
    """A file of one of the `ENDINGS`' kinds. One that is `usual` is written unless the user declines it."""

    name: str
    label: str
    kind: str = MAP
    called: str = ""
    """What it is called in the names of files and in JSON, if that is not its name."""
    style: str = "<qgis/>"
    """The text of its .qml file, unless that depends on the run."""
    shape: str = "line"
    """Of a vector output: "point", "line", "polygon" or "table"."""
    usual: bool = True
    required: bool = False
    follows: str = ""
    """An input or an output that, if it is given, calls for this one too."""

    @property
    def key(self) -> str:
        """Its name in the names of files and in JSON."""
        return self.called or self.name.lower()

    @property
    def needed(self) -> bool:
        """Whether every run writes it."""
        return self.required or self.name == MAIN


@dataclass(frozen=True, eq=False)
class Task:
    """How the Region page offers an analysis. What is left out is taken from the declaration."""

    title: str = ""
    action: str = "Run"
    about: str = ""
    fields: Sequence[str] | None = None
    """The inputs that it shows. The dock has the DEM and the ground model."""
    switches: Sequence[Choice] = ()
    """Each chooses, by True or False, whether the output of its name is written."""
    outputs: Sequence[str] | None = None
    """Those that it writes, from the top layer down. The top raster and the top vector layer are shown."""
    stem: str = ""
    """How the names of its files begin."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The outputs' files that are named otherwise."""
    saved_as: Mapping[str, str] = field(default_factory=dict)
    """The inputs that a project stores under another name than their own in lower case."""
    offers_map: bool = False
    """Whether its top raster is an FS or a probability, which other tasks can take."""
    takes_map: str = ""
    """The input that is filled with such a map."""


@dataclass(frozen=True, eq=False)
class Declaration:
    """An analysis. Its `name` has underscores, which a command spells as hyphens and an algorithm's id leaves out.

    All its words are English, and the doors translate them.
    """

    name: str
    title: str
    help: Sequence[str]
    """Paragraphs."""
    example: str
    """The options of a command."""
    inputs: Sequence[Input]
    outputs: Sequence[Output]
    function: Callable[[Any], Outcome]
    """It takes a `Run`, on any thread."""
    figures: Mapping[str, str] = field(default_factory=dict)
    """The labels of the outcome's figures that are outputs in Processing too, by their names in capitals."""
    task: Task = field(default_factory=Task)
    by_line: bool = False
    """Whether it answers for each feature of a layer, and not for a region. Its JSON is then not put under its name."""
    cuts_sections: bool = False
    """Whether the ground model's tension crack and required FS count."""
    on_cluster: bool = False
    """Whether it can use the run's `scheduler`."""
    model_unless: str = ""
    """An input that, if it is given, takes the place of the ground model."""

    @property
    def id(self) -> str:
        """That of its algorithm."""
        return self.name.replace("_", "")


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run found. The run adds the accounts and the warnings of the DEM and the ground that it opened."""

    text: str
    loading: str
    """The water and the loads that were used."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """For JSON."""
    notes: Sequence[str] = ()
    """What counted, and how the run went."""
    warnings: Sequence[str] = ()
    accounts: Sequence[Account] = ()
    details: Sequence[str] = ()
    """A sentence for each line of a layer, for a log."""
    table: Sequence[Sequence[str]] = ()
    """The same in columns, for a terminal."""
    features: Mapping[str, VectorLayer] = field(default_factory=dict)
    """Each FEATURES output."""
    inherited: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The fields of the main output that are copies, each with the input and the field that it came from."""
    styles: Mapping[str, str] = field(default_factory=dict)
    titles: Mapping[str, str] = field(default_factory=dict)
    """Of the outputs whose style, or whose title on a map, is not the declared one."""
