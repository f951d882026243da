"""A result and its accounts as plain data, for JSON."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..account import Account
from ..section.slides.result import Result, Slide
from .wording import finite, qualifiers, slide_features

_SLIDE_KEYS = ("fs", "kind", "depth", "direction", "surface", "circle", "interslice_ratio", "correction", "hour")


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
        "counted": list(result.counted),
        "uncounted": list(result.uncounted),
        "curve": result.curve.tolist(),
        "other_slides": [_other(result, slide) for slide in result.slides[1:]],
        "surfaces_tried": int(result.surfaces_tried),
        "seconds": result.seconds,
        "warnings": list(result.warnings),
    }


def account_records(accounts: Iterable[Account]) -> list[dict[str, Any]]:
    """What was read from each source, in parts and as its whole `text`."""
    return [{**asdict(account), "text": str(account)} for account in dict.fromkeys(accounts)]


def _other(result: Result, slide: Slide) -> dict[str, Any]:
    counted, uncounted = map(list, slide_features(result, slide))
    own = {"method": slide.method, "counted": counted, "uncounted": uncounted, "warnings": list(slide.warnings)}
    return {**_slide(slide), **own}


def _slide(slide: Slide) -> dict[str, Any]:
    circle = slide.circle and {name: float(value) for name, value in asdict(slide.circle).items()}
    shape = (slide.kind, finite(slide.depth), int(slide.direction), slide.surface.tolist(), circle)
    figures = map(finite, (slide.interslice_ratio, slide.correction, slide.hour))
    return dict(zip(_SLIDE_KEYS, (finite(slide.fs), *shape, *figures)))
