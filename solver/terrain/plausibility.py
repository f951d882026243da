"""Signs that a raster is not the DEM that it is taken for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..account import QuestionError
from ..arrays import Floats
from ..errors import InputError
from ..gis.crs import CrsFacts
from ..gis.grid import Grid
from ..gis.raster import RasterFacts
from .height_units import REMEDY, Z_UNITS, Doubt, HeightUnit, tagged_metres, unit_question
from .survey import Sample

# Few real hillsides hold more than this over much of their area. Feet read as metres turn 23° into 54°.
STEEP_DEGREES = 55.0
STEEP_SHARE = 0.1
# A quarry or a gorge may hold more. So that share does not clear a DEM which shows signs of reprojecting.
MOSTLY = 0.5
HIGHEST_METRES = 8900.0
MADE_BY_KEY = "HEADSCARP_ANALYSIS"


def check_grid(grid: Grid, name: str) -> tuple[str, ...]:
    """Refuse a grid whose distances cannot be known, and warn where they are assumed."""
    if not np.isfinite(grid.transform).all() or grid.determinant == 0:
        raise InputError(f"{name} has cells of no size. Georeference it first.")
    if not replace(grid, crs="").placed:
        return (
            f"{name} is not georeferenced. Its cells were taken as 1 {'unit of its CRS' if grid.crs else 'm'} wide.",
        )
    if grid.crs:
        return ()
    west, south, east, north = grid.bounds
    if abs(grid.determinant) < 0.02**2 and west >= -181 and east <= 361 and south >= -91 and north <= 91:
        raise InputError(
            f"{name} has no CRS, and its cell size and extent look like degrees. Assign its CRS (often EPSG:4326)."
        )
    return (f"{name} has no CRS. Its coordinates were taken as metres.",)


def check_not_a_result(facts: RasterFacts, name: str) -> None:
    """Refuse a map that Headscarp made. A dialog offers the newest raster as the DEM, and that is often one."""
    if made := facts.metadata.get(MADE_BY_KEY):
        raise InputError(f'{name} is a result of "{made}", and not a DEM. Choose a raster of heights.')


def could_be_dem(facts: RasterFacts) -> bool:
    """Whether one of a file's several rasters is no picture, and measures nothing but a length."""
    is_picture = facts.coloured or (facts.dtype == "uint8" and facts.scale == 1)
    return not is_picture and (not facts.unit or tagged_metres(facts.unit) is not None)


def suspicions(
    name: str, facts: RasterFacts, crs: CrsFacts | None, sample: Sample, unit: HeightUnit
) -> tuple[str, ...]:
    """Warnings from a sample of the DEM. Where it leaves the unit in doubt, that is a question."""
    heights, steep = sample.heights, _steep_share(sample.gradients)
    if facts.coloured:
        return (f"{name} looks like a colour image, not a DEM. Its first band was read as heights.",)
    if heights.size and _is_shading(facts, heights / unit.metres, sample):
        return (f"{name} holds only values from 0 to 255, and looks like a hillshade or an image, not a DEM.",)
    if (doubt := unit.doubt) and not _is_settled(unit, doubt, sample):
        if doubt.conflict or doubt.warped:
            raise _which_unit(name, unit, doubt, sample)
        taken = f"The heights of {name} were taken in {unit.words}, but would be plausible in metres too."
        return (f"{taken} {doubt.cause} Every FS is then far too high. {REMEDY.format('settle it')}",)
    if crs and crs.downwards:
        return (f"The CRS of {name} measures depths, but its values were read as heights. Negate any depths.",)
    remedy = "If its heights are in feet, set the unit of height" if unit.name == "m" else "Check its unit and its CRS"
    if steep > STEEP_SHARE:
        return (
            f"The slopes of {name} are implausible: {steep:.0%} of it is steeper than {STEEP_DEGREES:.0f}°. {remedy}.",
        )
    if heights.max(initial=0) > HIGHEST_METRES:
        return (f"The heights of {name} are implausible: they reach {heights.max():.0f} m. {remedy}.",)
    return ()


def _is_settled(unit: HeightUnit, doubt: Doubt, sample: Sample) -> bool:
    """Ground that would be implausible in metres is in feet."""
    if doubt.conflict:
        return False
    # One cell of an unknown fill must not settle it.
    too_high = sample.heights.size and np.percentile(sample.heights, 90) / unit.metres > HIGHEST_METRES
    return bool(too_high) or _steep_share(sample.gradients / unit.metres) > (MOSTLY if doubt.warped else STEEP_SHARE)


def _which_unit(name: str, unit: HeightUnit, doubt: Doubt, sample: Sample) -> QuestionError:
    readings = HeightUnit(doubt.metres, ""), unit
    said = [f"The heights of {name} may be in {readings[0].words} or in {unit.words}, and every FS depends on which."]
    said.append(doubt.cause)
    for reading in readings if sample.gradients.size and sample.heights.size else ():
        ratio = reading.metres / unit.metres
        steepest = np.degrees(np.arctan(ratio * np.percentile(sample.gradients, 99)))
        top = ratio * sample.heights.max()
        said.append(f"In {reading.words}, its steepest slopes are {steepest:.0f}° and its top is at {top:,.0f} m.")
    names = [reading.name for reading in readings]
    return unit_question(" ".join(said), names if set(names) <= set(Z_UNITS) else Z_UNITS)


def _steep_share(gradients: Floats) -> float:
    return float(np.mean(gradients > np.tan(np.radians(STEEP_DEGREES)))) if gradients.size else 0.0


def _is_shading(facts: RasterFacts, stored: Floats, sample: Sample) -> bool:
    """Bytes, or values in a byte's range that jump about from cell to cell as no ground does."""
    if facts.dtype == "uint8" and facts.scale == 1:
        return True
    if stored.min() < 0 or stored.max() > 255.001:
        return False
    jumps = sample.jumps()
    return bool(jumps.size and jumps.mean() > 0.1 * stored.std() > 1 and min(facts.grid.shape) >= 64)
