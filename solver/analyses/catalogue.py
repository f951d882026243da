"""The list of the analyses. Each is imported when it is asked for, so that a command loads only its own."""

from __future__ import annotations

from importlib import import_module

from .declaration import Declaration

NAMES = [
    "infinite_slope",
    "steady_rain",
    "storm",
    "earthquake",
    "probability",
    "sinmap",
    "sweep",
    "sections",
    "section_probability",
    "zones",
    "validate",
    "calibrate",
]
"""In the order of a study. Each has a file of its name in this folder, which holds its `DECLARATION`."""


def declared(name: str) -> Declaration:
    """One analysis."""
    declaration: Declaration = import_module(f".{name}", __package__).DECLARATION
    return declaration


def declarations() -> list[Declaration]:
    """All of them."""
    return [declared(name) for name in NAMES]
