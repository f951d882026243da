"""Classes of a value and their colours, which the maps, the figures and the dock share."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

RED_TO_BLUE = (
    "#d73027", "#f46d43", "#fdae61", "#fee090", "#ffffbf", "#e0f3f8", "#abd9e9", "#74add1", "#4575b4",
)  # fmt: skip
"""ColorBrewer's RdYlBu, by Cynthia Brewer, which colour-blind readers can tell apart. Red is the hazard."""

LIGHT_TO_DARK = ("#f7fbff", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
"""From ColorBrewer's Blues, for amounts that are neither good nor bad."""

NO_ANSWER = "#808080"


@dataclass(frozen=True)
class Classes:
    """One class more than there are rising `breaks`. A value on a break is in the class below, as it is in QGIS."""

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]

    def colour(self, value: float | None) -> str:
        """The value's colour as "#rrggbb", and grey for none."""
        return NO_ANSWER if value is None else self.colours[bisect_left(self.breaks, value)]


def classes(
    breaks: Sequence[float],
    name: str = "",
    unit: str = "",
    ramp: Sequence[str] = RED_TO_BLUE,
    labels: Sequence[str] = (),
) -> Classes:
    """Classes with colours spread over `ramp`. Unless they are given, labels read like "FS 1 – 1.25" or "> 5 cm"."""
    ranges = [f"≤ {breaks[0]:g}", *(f"{a:g} – {b:g}" for a, b in zip(breaks, breaks[1:])), f"> {breaks[-1]:g}"]
    colours = tuple(_blend(ramp, index / len(breaks)) for index in range(len(ranges)))
    return Classes(tuple(breaks), colours, tuple(labels or (f"{name} {text} {unit}".strip() for text in ranges)))


def _blend(ramp: Sequence[str], fraction: float) -> str:
    position = fraction * (len(ramp) - 1)
    index = min(int(position), len(ramp) - 2)
    low, high = bytes.fromhex(ramp[index][1:]), bytes.fromhex(ramp[index + 1][1:])
    return "#" + bytes(round(a + (b - a) * (position - index)) for a, b in zip(low, high)).hex()


FS_CLASSES = classes((1, 1.25, 1.5, 2, 3), "FS")
fs_colour = FS_CLASSES.colour
