"""The styles of the sweep's outputs. A legend of FS names any earthquake, drawdown or storm: a map shows no field."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..output.classes import FS_CLASSES, Classes
from ..output.styles import line_style, plain_line_style, raster_style
from ..section.slides.basis import Basis
from .rasters import MAPS

LABELLED = 20


def sweep_styles(bases: Collection[Basis]) -> dict[str, str]:
    """The style of each output, by its name, for sections of these bases."""
    marks = _marks(bases)

    def marked(classes: Classes) -> Classes:
        return replace(classes, labels=tuple(f"{label} ({marks})" for label in classes.labels)) if marks else classes

    return {
        **{name: raster_style(own.classes if name == "depth" else marked(own.classes)) for name, own in MAPS.items()},
        "lines": plain_line_style("#505050", 0.15),
        "slides": line_style("fs", marked(FS_CLASSES), 0.5, f'if("rank" <= {LABELLED}, "rank", NULL)', rank="rank"),
    }


def _marks(bases: Collection[Basis]) -> str:
    least, most = (pick((basis.kh for basis in bases), default=0.0) for pick in (min, max))
    earthquake = f"kh {most:.3g}" if f"{least:.3g}" == f"{most:.3g}" else f"kh up to {most:.3g}"
    others = (name for name in ("drawdown", "storm") if any(getattr(basis, name) for basis in bases))
    return ", ".join([*([earthquake] if most else []), *others])
