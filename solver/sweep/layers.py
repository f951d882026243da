"""The sweep's vector layers: its section lines, and its slides from the worst down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..gis.vectors import Feature, VectorLayer
from ..output.wording import counted_fields, qualifiers
from ..progress import Progress
from ..terrain.dem import Dem
from ..terrain.trace import trace_line
from .journal import Journal
from .solving import Answer, Review
from .swath import FallLine

_LINE_FIELDS = {
    "name": "str",
    "sweep_fs": "float",
    "sweep_method": "str",
    "sweep_status": "str",
    "sweep_min_depth": "float",
    "sweep_basis": "str",
    "sweep_loading": "str",
}
_SLIDE_FIELDS = {
    "rank": "int",
    "fs": "float",
    "method": "str",
    "fs_spencer": "float",
    "basis": "str",
    "depth": "float",
    "length": "float",
    "kind": "str",
    "section": "str",
    "min_depth": "float",
    "warnings": "str",
    "line": "str",
    "loading": "str",
    "storm_hour": "float",
    "counted": "str",
    "uncounted": "str",
}


def lines_layer(dem: Dem, journal: Journal, loading: str) -> VectorLayer:
    """The lines, under field names that do not clash with those that an analysis of the lines adds."""
    from shapely.geometry import LineString

    def attributes(number: int, answer: Answer) -> dict[str, Any]:
        figures = (answer.fs, answer.method or None, answer.status, answer.min_depth)
        return dict(zip(_LINE_FIELDS, (line_name(number), *figures, "; ".join(qualifiers(answer.basis)), loading)))

    features = (
        Feature(LineString(line.vertices), attributes(number, answer)) for number, line, answer in journal.answers()
    )
    return VectorLayer("lines", dem.crs, "LineString", _LINE_FIELDS, features)


def slides_layer(
    dem: Dem, journal: Journal, reviews: Sequence[Review], loading: str, progress: Progress
) -> VectorLayer:
    """The slip surfaces as 3D lines. The first of them have had `reviews`."""
    return VectorLayer(
        "slides", dem.crs, "LineStringZ", _SLIDE_FIELDS, _slides(dem, journal, reviews, loading, progress)
    )


def _slides(
    dem: Dem, journal: Journal, reviews: Sequence[Review], loading: str, progress: Progress
) -> Iterator[Feature]:
    from shapely.geometry import LineString

    for index, (number, line, min_depth, basis, slide) in enumerate(journal.ranked_slides()):
        progress(0.0)
        review = reviews[index] if index < len(reviews) else Review(None, slide.warnings)
        attributes = {
            "rank": index + 1,
            "fs": slide.fs,
            "method": slide.method,
            "fs_spencer": review.by_spencer,
            "basis": "; ".join(qualifiers(basis)),
            "depth": slide.depth,
            "length": np.ptp(slide.surface[:, 0]),
            "kind": slide.kind,
            "section": line_name(number),
            "min_depth": min_depth,
            "warnings": " ".join(review.warnings) or None,
            "line": _wkt(line),
            "loading": loading,
            "storm_hour": slide.hour,
            **counted_fields(slide.counted, slide.uncounted),
        }
        trace = trace_line(dem, line.vertices)
        yield Feature(trace and LineString(trace.in_space(slide.surface) / (1, 1, dem.z_factor)), attributes)


def line_name(number: int) -> str:
    """What the layers call a section."""
    return f"Sweep {number}"


def _wkt(line: FallLine) -> str:
    return "LINESTRING (" + ", ".join(f"{x!r} {y!r}" for x, y in line.vertices.tolist()) + ")"
