"""A result as plain data, for JSON."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from ..section.result import Result, Slide
from .wording import finite, qualifiers

_SLIDE_KEYS = ("fs", "kind", "depth", "direction", "surface", "circle", "interslice_ratio", "correction")


def result_summary(result: Result) -> dict[str, Any]:
    """The critical slide's figures, which are None where there is no answer, and the other slides."""
    critical = _slide(result.critical) if result.critical else dict.fromkeys(_SLIDE_KEYS)
    return {
        **critical,
        "method": result.method,
        "status": result.status,
        "condition": result.condition,
        "required_fs": result.required_fs,
        "met": result.met,
        "basis": qualifiers(result.basis),
        "other_slides": [{**_slide(slide), "warnings": list(slide.warnings)} for slide in result.slides[1:]],
        "surfaces_tried": int(result.surfaces_tried),
        "seconds": result.seconds,
        "warnings": list(result.warnings),
    }


def _slide(slide: Slide) -> dict[str, Any]:
    circle = slide.circle and {name: float(value) for name, value in asdict(slide.circle).items()}
    shape = (slide.kind, finite(slide.depth), int(slide.direction), slide.surface.tolist(), circle)
    return dict(zip(_SLIDE_KEYS, (finite(slide.fs), *shape, finite(slide.interslice_ratio), finite(slide.correction))))
