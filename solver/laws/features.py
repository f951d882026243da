"""The words for what can count in an FS, in the order in which a result lists them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

FEATURES = (
    GROUNDWATER := "groundwater",
    RU := "ru",
    STANDING_WATER := "standing water",
    DRAWDOWN := "drawdown",
    STORM := "storm",
    EARTHQUAKE := "earthquake",
    SURCHARGE := "surcharge",
    UNDRAINED := "undrained strength",
    BEDDING := "bedding",
    ROOTS := "roots",
    CRACK := "tension crack",
    CRACK_WATER := "water in the crack",
)

UNREACHED = "Soil lies beneath an impenetrable layer. No surface can reach it, so it was not analysed."


def in_order(features: Iterable[str]) -> tuple[str, ...]:
    """Each once."""
    return tuple(sorted(set(features), key=FEATURES.index))


def counted_text(counted: Sequence[str], uncounted: Sequence[str]) -> str:
    """What counted in an FS besides the soil's weight and strength, and what did not."""
    text = f"Counted: {', '.join(counted) or 'weight and strength alone'}."
    return f"{text} Not counted: {', '.join(uncounted)}." if uncounted else text
