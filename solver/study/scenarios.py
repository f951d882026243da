"""Named conditions under which every section is solved again."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..errors import InputError
from ..section.model.description import Section
from ..section.model.piecewise import values_of
from ..section.model.reshaping import higher_of
from .water import water_surface

WATER_STATES = ("model", "dry", "saturated")


@dataclass(frozen=True)
class Scenario:
    """What differs from the section as it is set up. None leaves the section's own value.

    "dry" takes away all water. "saturated" raises the water table to the ground, in place of any ru.
    """

    name: str
    water: str = "model"
    kh: float | None = None
    condition: str | None = None

    def apply(self, section: Section) -> Section:
        """The section under this scenario."""
        if self.water == "dry":
            section = _dry(section)
        elif self.water == "saturated":
            section = _saturated(section)
        if self.kh is not None:
            section = replace(section, kh=self.kh)
        return section if self.condition is None else under_condition(section, self.condition)

    def describe(self, section: Section) -> str:
        """What it sets, given the section under it."""
        correction = "with" if section.phreatic_correction else "without"
        water = {"dry": "no water", "saturated": f"water table at the ground, {correction} the cos² correction"}
        condition = "drained and undrained" if self.condition == "both" else self.condition
        kh = float(values_of(section.kh).max())
        settings = (water.get(self.water), (kh or self.kh is not None) and f"kh {kh:.3g}", condition)
        return ", ".join(str(text) for text in settings if text) or "as set up"


def under_condition(section: Section, condition: str) -> Section:
    """The section in that condition. A drained FS must never pass for an undrained one, nor the other way round."""
    soils = [section.materials[layer.material] for layer in section.layers]
    if condition == "undrained" and all(soil.undrained_strength is None for soil in soils):
        raise InputError("No material here has an undrained strength, so there is no short-term FS.")
    return replace(section, condition=condition)


def _without_ru(section: Section) -> Section:
    return replace(section, materials={name: replace(soil, ru=None) for name, soil in section.materials.items()})


def _dry(section: Section) -> Section:
    crack = section.tension_crack and replace(section.tension_crack, water_fill=0.0)
    return replace(
        _without_ru(section), piezometric_line=None, pool=None, drawdown=None, storm=None, tension_crack=crack
    )


def _saturated(section: Section) -> Section:
    water = water_surface(section)
    if section.piezometric_line is None:
        return replace(_without_ru(section), piezometric_line=water, phreatic_correction=True)
    return replace(_without_ru(section), piezometric_line=higher_of(water, section.piezometric_line))
