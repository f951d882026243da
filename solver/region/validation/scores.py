"""Score a hazard map against mapped landslides, beside the score of slope alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from ...account import Account, percentage
from ...arrays import Floats
from ...errors import InputError
from ...gis.grid import Window
from ...gis.raster import Raster
from ...gis.resampling import bilinear
from ...ground.cells.stability import capped, least_fs
from ...ground.columns.sampling import Ground
from ...jobs.runner import run_jobs
from ...output.loading import LOADING_KEY, model_loading
from ...output.provenance import map_account, map_provenance, provenance, source_name
from ...progress import Progress, portion, silent
from ...tables.names import counted
from ...terrain.places import Cells
from ..mapping.maps import QUANTITY_KEY
from .inventory import Inventory
from .skill import Skill, Tally

SENSES = ("auto", "low", "high")
"""Which values of a map are the hazardous ones."""

FEW_SLIDES = 30

_FS_MAPS = ("fs", "mean_fs")
_SENSE_OF = {
    **dict.fromkeys((*_FS_MAPS, "index", "yield_acceleration", "recharge_class"), "low"),
    **dict.fromkeys(("probability", "wetness", "catchment", "displacement"), "high"),
}


@dataclass(frozen=True, eq=False)
class Hazard:
    """A map to score: its `name`, a `score` of cells that rises with the hazard, and how it was `made`.

    The score of an FS is −FS.
    """

    name: str
    score: Callable[[Cells], Floats]
    made: Mapping[str, str]
    is_fs: bool
    warnings: Callable[[], tuple[str, ...]]
    """Those of its inputs, which grow as they are read."""
    accounts: tuple[Account, ...]


@dataclass(frozen=True, eq=False)
class Validation:
    """The skill of a map, and of slope alone on the same cells.

    For an FS, `failing` holds the shares of the slide cells and of the other cells in which it is below 1.
    """

    name: str
    skill: Skill
    slope_skill: Skill
    failing: tuple[float, float] | None
    made: Mapping[str, str]
    warnings: tuple[str, ...]
    accounts: tuple[Account, ...]
    """What was read."""

    @property
    def loading(self) -> str:
        """The water and the loads of the map."""
        return self.made[LOADING_KEY]


def model_hazard(ground: Ground) -> Hazard:
    """The infinite-slope FS of a ground model."""

    def score(cells: Cells) -> Floats:
        with np.errstate(invalid="ignore", divide="ignore"):
            return -capped(least_fs(ground.columns(cells), ground.model))

    made = provenance(ground, "Validation", {}, model_loading(ground))
    return Hazard("Infinite-slope FS", score, made, True, lambda: ground.warnings, ground.accounts)


def raster_hazard(raster: Raster, hazardous: str = "auto") -> Hazard:
    """Any map, whose "low" or "high" values are the `hazardous` ones. Headscarp's own maps say which."""
    quantity = raster.metadata.get(QUANTITY_KEY, "")
    sense = _SENSE_OF.get(quantity) if hazardous == "auto" else hazardous
    if sense not in ("low", "high"):
        raise InputError(f'Say whether the "low" or the "high" values of {raster.name} are the hazardous ones.')

    def score(cells: Cells) -> Floats:
        dem = cells.dem
        if raster.grid == dem.grid:
            values = raster.read(cells.window)
        else:
            x, y = dem.gis.transform(cells.x, cells.y, dem.crs, raster.grid.crs)
            values = bilinear(raster.read, raster.grid, x, y, ragged=True).astype(np.float32)
        if quantity == "displacement":
            values = np.where(values < 0, np.inf, values)  # These fail with no shaking.
        return values if sense == "high" else -values

    made = map_provenance(raster, "Validation", {"map": raster.name, "hazardous": sense})
    account = map_account(raster, f"hazardous where it is {sense}")
    return Hazard(
        raster.name, score, made, quantity in _FS_MAPS and sense == "low", lambda: raster.warnings, (account,)
    )


def validate(hazard: Hazard, inventory: Inventory, progress: Progress = silent) -> Validation:
    """Set the cells that slid against all the other cells of the study area. Those with no score are left out."""

    def scores(window: Window) -> tuple[Floats, Floats, int]:
        """The map's and the slope's, as two rows, for the slide cells and for the others; and the slides scored."""
        tile = inventory.tile(window)
        both = np.stack([hazard.score(tile.cells), tile.cells.tan_slope])
        scored = ~np.isnan(both[0])
        slid = tile.slid & scored
        return both[:, slid], both[:, tile.others & scored], inventory.count_in(window, slid)

    first_pass = run_jobs(scores, inventory.tiles_with_slides(), progress=portion(progress, 0, 0.5))
    found = [(slides, count) for _, (slides, _, count) in first_pass]
    slides = np.concatenate([np.empty((2, 0), np.float32), *(slides for slides, _ in found)], axis=1)
    if not slides.size:
        raise inventory.nothing_to_score()
    tallies = [Tally(row) for row in slides]
    counts, failing = [0, 0], 0
    for _, (_, others, _) in run_jobs(scores, inventory.coverage.tiles(), progress=portion(progress, 0.5, 1)):
        counts = [count + tally.count(row) for count, tally, row in zip(counts, tallies, others)]
        failing += int(np.sum(others[0] > -1))
    if not np.sum(counts[0]):
        raise InputError("Every cell of the study area has slid, so there is nothing to set the slides against.")
    skill, slope_skill = (tally.skill(count) for tally, count in zip(tallies, counts))
    shares = (float(np.mean(slides[0] > -1)), failing / skill.other_cells) if hazard.is_fs else None
    cautions = _cautions(inventory, sum(count for _, count in found), skill, slope_skill)
    if shares and shares[0] < 0.5:
        cautions += (
            f"The FS is 1 or more in {percentage(1 - shares[0])} of the cells that slid, and their median is "
            f"{-np.median(slides[0]):.2f}. Read the map as a ranking: an FS above 1 does not mean stable here.",
        )
    cautions = tuple(dict.fromkeys((*hazard.warnings(), *cautions)))
    made = {**hazard.made, **_sources(inventory)}
    accounts = tuple(dict.fromkeys((inventory.dem.account, *hazard.accounts, inventory.account)))
    return Validation(hazard.name, skill, slope_skill, shares, made, cautions, accounts)


def _sources(inventory: Inventory) -> dict[str, str]:
    dem = inventory.dem
    named = {"DEM": dem.source, "INVENTORY": inventory.source, "STUDY_AREA": inventory.study_area}
    return {f"HEADSCARP_{key}": source_name(dem.gis, source) for key, source in named.items() if source}


def _cautions(inventory: Inventory, used: int, skill: Skill, slope_skill: Skill) -> tuple[str, ...]:
    cautions = [*inventory.dem.warnings, *inventory.warnings]
    if not inventory.study_area:
        cautions.append("No study area was given, so the whole DEM is taken to have been searched for landslides.")
    if used < inventory.count:
        cautions.append(
            f"{inventory.count - used} of the {inventory.count} landslides lie outside the study area or have no "
            "value there, and are left out."
        )
    if used < FEW_SLIDES:
        cautions.append(
            f"Only {counted(used, 'landslide')} {'was' if used == 1 else 'were'} scored, so the scores are rough."
        )
    if skill.roc_area <= slope_skill.roc_area + 0.001:
        cautions.append("The map picks out the landslides no better than slope alone.")
    return tuple(cautions)
