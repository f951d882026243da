"""The units that a header may name, each with its factor to ours. Keys are in the form of `unit_key`."""

from __future__ import annotations

import re

from .names import plain

FOOT = 0.3048
_POUND_FORCE = 4.4482216152605e-3
GRAVITY = 9.81


def spelt(*units: tuple[float, str]) -> dict[str, float]:
    """Each spelling with its factor, from pairs of a factor and its spellings."""
    return {spelling: factor for factor, spellings in units for spelling in spellings.split()}


def per(above: dict[str, float], below: dict[str, float]) -> dict[str, float]:
    """Every unit of one kind over every unit of another."""
    return {top + bottom: a / b for top, a in above.items() for bottom, b in below.items()}


METRES = spelt(
    (1.0, "m metre metres meter meters metros"),
    (0.01, "cm centimetre centimetres centimeter centimeters"),
    (0.001, "mm millimetre millimetres millimeter millimeters"),
    (1000.0, "km"),
    (FOOT, "ft feet foot"),
    (1200 / 3937, "ftus usft footus ussurveyfoot ussurveyfeet"),
)
KILOPASCALS = spelt(
    (1.0, "kpa knm2 kilopascal kilopascals"),
    (0.001, "pa nm2 pascal pascals"),
    (1000.0, "mpa mnm2 nmm2 megapascal megapascals"),
    (100.0, "bar"),
    (GRAVITY, "tm2"),
    (10 * GRAVITY, "kgcm2 kgfcm2"),
    (_POUND_FORCE / FOOT**2, "psf lbft2 lbfft2"),
    (1000 * _POUND_FORCE / FOOT**2, "ksf"),
    (2000 * _POUND_FORCE / FOOT**2, "tsf"),
    (144 * _POUND_FORCE / FOOT**2, "psi"),
)
KILOPASCALS_PER_METRE = {**per(KILOPASCALS, {"m": 1.0, "ft": FOOT}), "knm3": 1.0}
UNIT_WEIGHTS = spelt(
    (1.0, "knm3"),
    (0.001, "nm3"),
    (GRAVITY / 1000, "kgm3"),
    (GRAVITY, "tm3 mgm3 gcm3 gcc kgdm3"),
    (GRAVITY / 100, "cgcm3"),
    (_POUND_FORCE / FOOT**3, "pcf lbft3 lbfft3"),
)
DEGREES = spelt((1.0, "deg degree degrees grad grados o"), (57.29577951308232, "rad radian radians"))
RATIOS = spelt((1.0, "ratio fraction"), (0.01, "percent pct"))
HOURS = spelt(
    (1.0, "h hr hrs hour hours"), (1 / 60, "min mins minutes"), (1 / 3600, "s sec seconds"), (24.0, "d day days")
)
MILLIMETRES = spelt((1.0, "mm lm2 kgm2"), (10.0, "cm"), (1000.0, "m"), (25.4, "in inch inches"))
MILLIMETRES_PER_HOUR = per(MILLIMETRES, HOURS)
_SECONDS = {name: 3600 * hours for name, hours in HOURS.items()}
METRES_PER_SECOND = per(METRES, _SECONDS)
SQUARE_METRES_PER_SECOND = per({"m2": 1.0, "cm2": 1e-4, "ft2": FOOT**2}, _SECONDS)

_DATUM = re.compile(r"(?<=.)(aod|od|bgl|bgs|amsl|asl|msl|ahd|nhn|nn|snm|navd88|ugok)$")


def unit_key(text: str) -> str:
    """A unit apart from its spelling and its datum: "m AOD" is "m", and "kN/m³" and "kN m-3" are "knm3"."""
    text = re.sub(r"(?<![a-z])per(?![a-z])|[-⁻][1¹]", "", text.casefold()).replace("%", "percent")
    return _DATUM.sub("", plain(text))


_KNOWN = frozenset().union(
    METRES,
    KILOPASCALS,
    KILOPASCALS_PER_METRE,
    UNIT_WEIGHTS,
    DEGREES,
    RATIOS,
    HOURS,
    MILLIMETRES,
    MILLIMETRES_PER_HOUR,
    METRES_PER_SECOND,
    SQUARE_METRES_PER_SECOND,
    ("kn", "knm", "lb", "lbft"),
)


def is_unit(text: str) -> bool:
    return unit_key(text) in _KNOWN
