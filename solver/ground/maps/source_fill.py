"""Numbers that stand for no data in a map that does not say so."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Floats
from ...gis.raster import USUAL_NODATA, Raster

_BELOW = (-1.0, -9.0, -99.0, -128.0, -999.0)
_ABOVE = (99.0, 255.0, 999.0, 9999.0, 99999.0)
_APART = 5.0
"""A fill is this many times the size of any real value."""
_BYTE_APART = 1.1
"""Real values that reach the end of a byte's range also come near it."""
_PACKED = (*USUAL_NODATA, -999.0, -99.0, 999.0, 9999.0, 32767.0, 65535.0, 99999.0)
_PACKED_APART = 2.0


def stored_fills(raster: Raster, values: Floats, byte_ends: bool = True) -> dict[float, float]:
    """The fills that show only in the numbers as they are stored: each as it is read, with its stored form.

    With `byte_ends`, they include the ends of the range of a raster of bytes that has no NoData.
    """
    facts, (scale, offset) = raster.facts, raster.facts.elevation
    scale, offset = facts.scale * scale, facts.offset * scale + offset
    stored, fills = np.round((values - offset) / (scale or 1.0)), []
    if facts.dtype in ("uint8", "int8"):
        limits = np.iinfo(facts.dtype)
        ends = [end for end in (limits.min, limits.max) if end and byte_ends and not facts.nodata]
        rest = np.abs(stored[~np.isin(stored, ends)])
        fills = [float(end) for end in ends if rest.size and abs(end) > _BYTE_APART * rest.max()]
    elif (scale, offset) != (1, 0):
        fills = packed_fills(stored)
    return dict(zip(raster.scaled(np.array(fills, raster.dtype)).tolist(), fills))


def packed_fills(stored: Floats) -> list[float]:
    """The usual fills that lie clear of some scaled integers. Nobody means a cohesion of 99.99 among those of 5."""
    rest = stored[~np.isin(stored, _PACKED)]
    if not rest.any():
        return [fill for fill in _PACKED if fill in USUAL_NODATA]
    low, high = min(rest.min(), 0), max(rest.max(), 0)
    apart = {fill: _PACKED_APART if abs(fill) > 999 else _APART for fill in _PACKED}
    return [fill for fill in _PACKED if not apart[fill] * low <= fill <= apart[fill] * high]


def usual_fills(
    values: Floats, impossible: Callable[[float], bool], unlikely: Callable[[float], bool]
) -> tuple[list[float], list[float]]:
    """Those of the usual fills that can be nothing else among these values, and those present that may be one.

    People do give rock a cohesion of 999, or put it 999 m down, so a possible value above 0 is only suspected.
    """
    rest = values[~np.isin(values, (*USUAL_NODATA, *_BELOW, *_ABOVE))]
    low, high = (float(rest.min()), float(rest.max())) if rest.size else (-np.inf, np.inf)
    below = [fill for fill in _BELOW if fill < _APART * min(low, 0) and (impossible(fill) or fill < -9 * _APART)]
    above = [fill for fill in _ABOVE if fill > _APART * high and unlikely(fill)]
    certain = [*USUAL_NODATA, *filter(unlikely, below), *filter(impossible, above)]
    return certain, [fill for fill in above if fill not in certain and (values == fill).any()]
