"""The colours of the section figure, on a light or a dark background."""

from __future__ import annotations

from dataclasses import dataclass

from ..section.model.description import Section


@dataclass(frozen=True)
class Theme:
    """Colours as "#rrggbb". Soils and rocks are muted, so that water and the slip surface stand out."""

    background: str
    text: str
    faint: str
    water: str
    slip: str
    load: str
    shallow: str
    soils: tuple[str, ...]
    rocks: tuple[str, ...]

    def material_colours(self, section: Section) -> dict[str, str]:
        """A colour for each material, by its place in the section's table."""
        soils = [name for name, material in section.materials.items() if not material.impenetrable]
        rocks = [name for name, material in section.materials.items() if material.impenetrable]
        return {
            name: palette[index % len(palette)]
            for names, palette in ((soils, self.soils), (rocks, self.rocks))
            for index, name in enumerate(names)
        }


LIGHT = Theme(
    background="#ffffff",
    text="#222222",
    faint="#999999",
    water="#1f6fc4",
    slip="#c1121f",
    load="#6a3d9a",
    shallow="#e08214",
    soils=("#ead9a8", "#c4a484", "#b9c99c", "#cdb9d6", "#a9c1bf", "#d9c46a", "#9fae86", "#e6b9a1"),
    rocks=("#c3c6cb", "#a4a9b3", "#d8d5d0"),
)
DARK = Theme(
    background="#262626",
    text="#e8e8e8",
    faint="#8a8a8a",
    water="#6cb8ff",
    slip="#ff6b6b",
    load="#cab2f0",
    shallow="#fdb863",
    soils=("#85764b", "#6b503a", "#586b42", "#685573", "#486664", "#7d6c22", "#45522f", "#8a5d48"),
    rocks=("#4a4d53", "#3a3e47", "#5c5955"),
)
