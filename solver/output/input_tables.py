"""A section's inputs in words, for the report and the result layers."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..ground.model.description import GroundModel
from ..laws.features import counted_text
from ..laws.water import Storm
from ..section.bands import bands
from ..section.model.description import Circle, Material, Property, Search, Section
from ..section.model.piecewise import height
from ..section.slides.result import Result
from ..tables.names import listing
from .wording import UNIT_NAMES, UnitNames, bracketed, fs_text, met_text

_SEARCHES = {
    "circular": "circles",
    "noncircular": "non-circular surfaces",
    "both": "circles and non-circular surfaces",
    "translational": "translational slides",
}


def material_rows(section: Section) -> list[list[str]]:
    """A header, and a row for each material that the section holds, from the top down."""
    units = UNIT_NAMES[section.units]
    rows = [["Material", "Unit weight", "Strength"]]
    for name in dict.fromkeys(band.material for band in bands(section) if (band.upper > band.lower).any()):
        material = section.materials[name]
        rows.append([name, _weight(material, units), "; ".join(_strengths(material, units))])
    return rows


def setting_rows(section: Section) -> list[tuple[str, str]]:
    """The geometry, water, loads and search, each as a name and a description."""
    units = UNIT_NAMES[section.units]
    x, z = section.ground.T
    return _filled(
        (
            "Ground",
            f"{np.ptp(x):.1f} {units.length} long, from elevation {z.min():.1f} to {z.max():.1f} {units.length}",
        ),
        ("No data", ", ".join(_stretch(*gap, units) for gap in section.gaps)),
        ("Condition", condition_text(section)),
        *_loading_rows(section, units),
        ("Slip surface", "; ".join(_surface(section, units))),
        ("Required FS", "" if section.required_fs is None else f"{section.required_fs:g}"),
    )


def loading_text(section: Section) -> str:
    """The water, loads, crack and limits of the search in one string, for a field."""
    units = UNIT_NAMES[section.units]
    rows = _filled(*_loading_rows(section, units), ("Limits", "; ".join(_limits(section.search, units))))
    return " ".join(f"{name}: {text}." for name, text in rows)


def basis_notes(section: Section, result: Result) -> list[str]:
    """The qualifiers of a headline in full, where they have more to say: a sentence for each."""
    basis, notes = result.basis, []
    surface = "; ".join(_surface(section, UNIT_NAMES[section.units]))
    if basis.trial:
        notes.append(f"Trial surface: {surface}. No search was made, so the slope's own FS may be far lower.")
    if basis.limits:
        notes.append(f"Search limits: {surface}. A slide outside them may be worse.")
    if basis.edits:
        notes.append(f"Not as the ground model has it: {'; '.join(basis.edit_details)}.")
    if basis.remedies:
        change = f"existing FS {fs_text(basis.existing_fs)}, proposed FS {fs_text(result.fs)}"
        notes.append(f"Remedies ({change}): {'; '.join(basis.remedies)}.")
    for own in basis.scenarios:
        existing = own.existing_fs is not None and f"existing FS {fs_text(own.existing_fs)}"
        figure = f"no FS ({own.status.rstrip('.')})" if own.fs is None else f"FS {fs_text(own.fs)}"
        parts = (f"{existing}, proposed {figure}" if existing else figure, met_text(own.met))
        notes.append(f"Scenario {own.name}{bracketed(own.settings)}: {', '.join(filter(None, parts))}.")
    return notes


def result_notes(section: Section, result: Result) -> list[str]:
    """The `basis_notes`, and what counted in the critical slide."""
    return [*basis_notes(section, result), *([counted_text(result.counted, result.uncounted)] if result.slides else [])]


def storm_text(storm: Storm, hour: float | None = None) -> str:
    """How much rain falls, and which moment counts."""
    rates = {rate for _, rate in storm.rain}
    peak = f", up to {max(rates):.5g} mm/h" if len(rates) > 1 else ""
    moment = "its worst moment" if hour is None else f"hour {hour:g}"
    return f"{storm.total:.5g} mm in {storm.duration:.5g} h{peak}, at {moment}"


def condition_text(ground: GroundModel | Section) -> str:
    """A material that has only one kind of strength keeps it in either condition."""
    if ground.condition == "both":
        return "drained and undrained, whichever gives the lower FS"
    drained, undrained = (
        materials_with(ground, "cohesion", "friction_angle"),
        materials_with(ground, "undrained_strength"),
    )
    asked, other = (drained, undrained) if ground.condition == "drained" else (undrained, drained)
    opposite = "undrained" if ground.condition == "drained" else "drained"
    if not (exceptions := [name for name in other if name not in asked]):
        return ground.condition
    return f"{ground.condition}, but {opposite} in {listing(exceptions)}" if asked else opposite


def materials_with(ground: GroundModel | Section, *properties: str) -> list[str]:
    """The materials of the layers that have any of these properties. A geological map may hold any material."""
    laid = [layer.material for layer in ground.layers]
    mapped = not all(isinstance(material, str) for material in laid)
    return [
        name
        for name, material in ground.materials.items()
        if (mapped or name in laid)
        and not material.impenetrable
        and any(getattr(material, key) is not None for key in properties)
    ]


def caption(section: Section, result: Result) -> list[str]:
    """What a drawing says after its headline: the basis in full, what counted, and the warnings."""
    return [*result_notes(section, result), *(f"Warning: {warning}" for warning in result.warnings)]


def _loading_rows(section: Section, units: UnitNames) -> list[tuple[str, str]]:
    loads = (f"{load.pressure:g} {units.stress} {_stretch(load.start, load.end, units)}" for load in section.loads)
    return [
        ("Water", "; ".join(_water(section, units)) or "no piezometric line"),
        ("Storm", "" if section.storm is None else storm_text(section.storm)),
        ("Surcharges", "; ".join(loads)),
        ("Earthquake", f"kh {_amount(section.kh)}" if np.any(_values(section.kh)) else ""),
        ("Tension crack", _crack(section, units)),
    ]


def _filled(*rows: tuple[str, str]) -> list[tuple[str, str]]:
    return [(name, text) for name, text in rows if text]


def _weight(material: Material, units: UnitNames) -> str:
    if material.unit_weight is None:
        return "–"
    weight = f"{_amount(material.unit_weight)} {units.unit_weight}"
    if material.saturated_unit_weight is None:
        return weight
    return f"{weight}, saturated {_amount(material.saturated_unit_weight)}"


def _strengths(material: Material, units: UnitNames) -> Iterator[str]:
    if material.impenetrable:
        yield "impenetrable"
    if material.cohesion is not None or material.friction_angle is not None:
        yield f"c' {_amount(material.cohesion)} {units.stress}, φ' {_amount(material.friction_angle)}°"
    if material.ru is not None:
        yield f"ru {_amount(material.ru)}"
    if material.undrained_strength is not None:
        yield f"cu {_amount(material.undrained_strength)} {units.stress}"
    if material.undrained_gradient is not None:
        datum = "the ground" if material.undrained_datum is None else f"elevation {_amount(material.undrained_datum)}"
        yield f"cu rises {_amount(material.undrained_gradient)} {units.stress}/{units.length} below {datum}"
    if material.conductivity is not None and material.diffusivity is not None:
        yield f"K {_amount(material.conductivity)} m/s, D {_amount(material.diffusivity)} m²/s"
    if bedding := material.bedding:
        strength = f"c' {_amount(bedding.cohesion)} {units.stress}, φ' {_amount(bedding.friction_angle)}°"
        yield f"{strength} within {bedding.tolerance:g}° of bedding with an apparent dip of {_amount(bedding.dip)}°"


def _water(section: Section, units: UnitNames) -> Iterator[str]:
    if (line := section.piezometric_line) is not None:
        x = np.union1d(line[:, 0], section.ground[:, 0])
        depth = height(section.ground, x) - height(line, x)
        where = f" at a depth of {_range(np.round(depth, 1))} {units.length}" if np.isfinite(depth).any() else ""
        where += " (negative is above the ground)" if (depth < -0.05).any() else ""
        yield f"piezometric line{where}, {'with' if section.phreatic_correction else 'without'} the cos² correction"
        yield f"γw {section.water_weight:g} {units.unit_weight}"
    if section.pool is not None and section.pool.level is not None:
        yield f"standing water at elevation {_amount(section.pool.level)} {units.length}"
    if section.drawdown is not None:
        yield f"rapid drawdown to elevation {section.drawdown:g} {units.length}"


def _crack(section: Section, units: UnitNames) -> str:
    crack = section.tension_crack
    if crack is None:
        return ""
    depth = "depth from c and φ" if crack.depth is None else f"{crack.depth:g} {units.length} deep"
    return f"{depth}, {crack.water_fill:.0%} full of water"


def _surface(section: Section, units: UnitNames) -> Iterator[str]:
    surface, search = section.surface, section.search
    if isinstance(surface, Circle):
        yield f"a given circle about ({surface.x:.2f}, {surface.z:.2f}), of radius {surface.radius:.2f} {units.length}"
    elif surface is not None:
        yield f"a given line of {len(surface.points)} points"
    else:
        yield f"a search of {_SEARCHES[search.kind]}"
        if search.min_depth:
            yield f"least depth {search.min_depth:.3g} {units.length}"
        yield from _limits(search, units)


def _limits(search: Search, units: UnitNames) -> Iterator[str]:
    if search.max_depth is not None:
        yield f"greatest depth {search.max_depth:g} {units.length}"
    ends = (("head", search.entry), ("toe", search.exit))
    yield from (f"{name} {_stretch(*limits, units)}" for name, limits in ends if limits)


def _stretch(start: float, end: float, units: UnitNames) -> str:
    return f"from {start:.1f} to {end:.1f} {units.length}"


def _amount(value: Property | None) -> str:
    return _range(_values(0.0 if value is None else value))


def _values(value: Property) -> np.ndarray:
    return np.asarray(value)[:, 1] if np.ndim(value) else np.array([value])


def _range(values: np.ndarray) -> str:
    low, high = (f"{value + 0.0:.5g}" for value in (np.nanmin(values), np.nanmax(values)))
    return low if low == high else f"{low} to {high}"
