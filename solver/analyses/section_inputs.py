"""The inputs that say how a section is searched and loaded."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..section.model.description import SEARCH_KINDS, TensionCrack
from .ground_inputs import CONDITION, KH
from .inputs import Choice, Flag, Number, Vector

if TYPE_CHECKING:
    from ..options import SectionOptions

FAR = 1e9


def _methods() -> dict[str, str]:
    from ..section.analysis import METHOD_LABELS, METHODS

    return {**{name: METHOD_LABELS[name] for name in METHODS}, "auto": "Automatic"}


LINES = Vector("LINES", "Section lines", required=True, tip="Drawn down the slope, in any CRS", shapes=("line",))
METHOD = Choice(
    "METHOD",
    "Method",
    default="auto",
    tip="“auto” is Spencer with a credit for bending, or Sarma where Spencer has no solution",
    words=_methods,
)
SEARCH = Choice(
    "SEARCH",
    "Surfaces to search",
    default="both",
    short="Surfaces",
    words=dict(zip(SEARCH_KINDS, ("Circular", "Non-circular", "Circular and non-circular", "Translational"))),
)
MIN_DEPTH = Number(
    "MIN_DEPTH", "Least depth of a slide", "m", short="Least depth", empty="Automatic", low=0, most=1e3, decimals=1
)
SECTION_OPTIONS = (
    SEARCH,
    MIN_DEPTH,
    Number("REQUIRED_FS", "Required FS", tip="Each result is marked as met or not", low=0, most=100),
    CONDITION,
    replace(KH, advanced=True),
    Flag("CRACK", "Tension crack, as deep as c and φ give unless a depth is set", default=False, advanced=True),
    Number("CRACK_DEPTH", "Depth of the tension crack", "m", advanced=True, low=0, word="auto"),
    Number("CRACK_WATER", "Fraction of the tension crack that is full of water", advanced=True, low=0),
    Number("DRAWDOWN", "Level of the pool after a rapid drawdown", "m", advanced=True),
    Number("MAX_DEPTH", "Greatest depth of a slide", "m", advanced=True, low=0),
    Number("ENTRY_FROM", "Head of a slide: from distance", "m", advanced=True),
    Number("ENTRY_TO", "Head of a slide: to distance", "m", advanced=True),
    Number("EXIT_FROM", "Toe of a slide: from distance", "m", advanced=True),
    Number("EXIT_TO", "Toe of a slide: to distance", "m", advanced=True),
    Number("SLICES", "Number of slices", advanced=True, low=1, whole=True),
)


def section_options(values: Mapping[str, Any], method: str, start: float = 0.0) -> SectionOptions:
    """What the values of `SECTION_OPTIONS` ask for. A limit with no near end runs from `start`."""
    from ..options import SectionOptions

    crack, depth, water = None, values["CRACK_DEPTH"], values["CRACK_WATER"]
    if values["CRACK"] or depth is not None or water is not None:
        crack = TensionCrack(None if depth == "auto" else depth, water or 0.0)
    names = ("slices", "search", "min_depth", "max_depth", "condition", "required_fs", "kh", "drawdown")
    chosen = {name: values[name.upper()] for name in names}
    for end in ("ENTRY", "EXIT"):
        near, far = values[f"{end}_FROM"], values[f"{end}_TO"]
        if near is not None or far is not None:
            chosen[end.lower()] = (start if near is None else near, FAR if far is None else far)
    return SectionOptions(method, tension_crack=crack, **chosen)
