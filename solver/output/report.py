"""The PDF report of one section."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from ..account import Account, account_lines
from ..section.analysis import METHOD_LABELS
from ..section.model.description import Section
from ..section.slides.result import Result, Slide
from ..site.boreholes.logs import Log
from ..version import VERSION
from .figure import add_axes, place_section
from .input_tables import material_rows, result_notes, setting_rows
from .location import Location, draw_location
from .own_style import own_style
from .pages import MARGIN, Pages
from .slice_table import SLICE_COLUMNS, slice_text
from .storm_chart import RAIN_SHARE, draw_storm
from .theme import LIGHT
from .wording import UNIT_NAMES, fs_text, headline, hour_text, result_rows, slide_cells, slide_header, surface_name

_ASSUMPTIONS = {
    "ordinary": "balances moments about the circle's centre, and ignores the forces between slices",
    "bishop": "balances moments about the circle's centre and vertical forces, with no shear between slices",
    "janbu": "balances forces but not moments, with no shear between slices",
    "janbu_corrected": "balances forces with no shear between slices, and then applies the empirical factor f0",
    "spencer": "balances forces and moments, with the forces between slices all parallel",
    "morgenstern_price": "balances forces and moments, with a half-sine ratio of shear to thrust between slices",
    "sarma": "balances forces and moments, with the shear between slices a fixed share of their sides' strength",
    "spencer_corrected": "is Spencer's FS, times a credit for the shear inside a mass that must bend to slide",
    "wedges": "balances forces alone, with the shear between slices at their sides' strength",
    "sarma_corrected": "is Sarma's FS, times a credit for the shear inside a mass that must bend to slide",
}
_SCOPE = (
    "The factor of safety (FS) is the shear strength along the slip surface divided by the shear that equilibrium "
    "needs. The analysis is by limit equilibrium in two dimensions, with Mohr–Coulomb strength and no partial factors. "
    "It is only as good as its inputs, and says nothing of movement, run-out or slides outside this section."
)
_MAP_HEIGHT = 3.4
_STORM_HEIGHT = 2.4


@own_style
def write_report(
    path: str | Path,
    section: Section,
    result: Result,
    *,
    others: Sequence[Result] = (),
    location: Location | None = None,
    sources: Sequence[tuple[str, str]] = (),
    accounts: Sequence[Account] = (),
    logs: Sequence[Log] = (),
    exaggeration: float = 1.0,
    strip: bool = True,
) -> None:
    """Write the result with its warnings, the section, a map, the inputs, the method and the slices.

    `others` are results by other methods. `sources` says where the inputs came from, each as a name and a description.
    `accounts` say what was read from them. `strip` asks for the FS along the line, above the section.
    """
    title = f"Slope stability: {section.name}" if section.name else "Slope stability"
    pages = Pages(f"Headscarp {VERSION}  ·  {date.today().isoformat()}")
    pages.heading(title, size=15)
    pages.paragraph(headline(result), size=11, weight="bold", color=LIGHT.slip if _is_alarming(result) else LIGHT.text)
    for note in result_notes(section, result):
        pages.paragraph(note, bullet=True)
    pages.top -= 0.1
    pages.make_room(5.2)
    box = (MARGIN, pages.top, pages.width, 3.2)
    pages.top = place_section(pages.figure, box, section, result, logs=logs, exaggeration=exaggeration, strip=strip)[1]
    _warnings(pages, result, others)
    _results(pages, section, result, others)
    _storm(pages, section, result)
    if location is not None:
        _map(pages, location, result)
    _inputs(pages, section, sources, accounts)
    _method(pages, section, result)
    if result.critical is not None:
        _slices(pages, section, result.critical, surface_name(result.basis))
    pages.save(path, {"Title": title, "Creator": f"Headscarp {VERSION}"})


def _is_alarming(result: Result) -> bool:
    return result.fs is None or result.fs < 1 or result.met is False


def _warnings(pages: Pages, result: Result, others: Sequence[Result]) -> None:
    warnings = [
        *result.warnings,
        *(f"{METHOD_LABELS[o.method]}: {text}" for o in others for text in o.warnings if text not in result.warnings),
    ]
    pages.heading("Warnings")
    for warning in warnings or ["None."]:
        pages.paragraph(warning, bullet=bool(warnings))


def _results(pages: Pages, section: Section, result: Result, others: Sequence[Result]) -> None:
    pages.heading("Results")
    rows = result_rows([result, *(other for other in others if other.slides)], section.units)
    # The headline has given the basis, which all the rows share.
    pages.table([row[:-1] for row in rows] if rows[0][-1] == "Basis" else rows)
    for other in others:
        if not other.slides:
            pages.paragraph(f"No FS by {METHOD_LABELS[other.method]}: {other.status.rstrip('.')}.")
    if len(result.slides) > 1:
        pages.make_room(0.7)
        pages.paragraph("Other distinct slides:")
        header = ["Method", *slide_header(section.units), *(["Time"] if section.storm else [])]
        pages.table([header, *map(_other_slide, result.slides[1:])])


def _other_slide(slide: Slide) -> list[str]:
    return [METHOD_LABELS[slide.method], *slide_cells(slide), *([] if slide.hour is None else [hour_text(slide.hour)])]


def _storm(pages: Pages, section: Section, result: Result) -> None:
    if section.storm is None or result.hour is None:
        return
    pages.make_room(_STORM_HEIGHT + 1.2)
    pages.heading("Through the storm")
    left, width, rain = MARGIN + 0.6, pages.width - 0.6, RAIN_SHARE * _STORM_HEIGHT
    rain_axes = add_axes(pages.figure, left, pages.top, width, rain)
    fs_axes = add_axes(pages.figure, left, pages.top - rain - 0.1, width, _STORM_HEIGHT - rain)
    draw_storm(rain_axes, fs_axes, section.storm, result, LIGHT)
    pages.top -= _STORM_HEIGHT + 0.55


def _map(pages: Pages, location: Location, result: Result) -> None:
    pages.make_room(_MAP_HEIGHT + 1.0)
    pages.heading("Location")
    draw_location(add_axes(pages.figure, MARGIN, pages.top, pages.width, _MAP_HEIGHT), location, result.critical)
    pages.top -= _MAP_HEIGHT + 0.08
    pages.paragraph(location.caption)


def _inputs(pages: Pages, section: Section, sources: Sequence[tuple[str, str]], accounts: Sequence[Account]) -> None:
    pages.heading("Inputs")
    pages.table(material_rows(section))
    pages.top -= 0.08
    pages.table(setting_rows(section), header=False)
    if sources:
        pages.heading("Sources")
        pages.table(sources, header=False)
    if accounts:
        pages.heading("What was read")
        for line in account_lines(accounts):
            pages.paragraph(line, bullet=True)


def _method(pages: Pages, section: Section, result: Result) -> None:
    pages.heading("Method")
    sentences = [f"{METHOD_LABELS[result.method]} {_ASSUMPTIONS.get(result.method, 'was used')}."]
    if section.surface is None:
        sentences.append(f"The search tried {result.surfaces_tried:,} surfaces.")
    if slide := result.critical:
        sentences.append(f"The {surface_name(result.basis)} was solved with {len(slide.slices.left)} slices.")
        if circle := slide.circle:
            radius = f"{circle.radius:.2f} {UNIT_NAMES[section.units].length}"
            sentences.append(f"Its centre is at ({circle.x:.2f}, {circle.z:.2f}), and its radius is {radius}.")
        if slide.interslice_ratio is not None:
            whole = "strength" if slide.method.startswith("sarma") else "thrust"
            sentences.append(f"The ratio of shear to {whole} between slices, λ, is {slide.interslice_ratio:.3f}.")
        if slide.correction is not None:
            sentences.append(f"The correction is {slide.correction:.3f}. The slices balance at the FS without it.")
    pages.paragraph(" ".join(sentences))
    pages.paragraph(_SCOPE)


def _slices(pages: Pages, section: Section, slide: Slide, name: str) -> None:
    pages.make_room(3.0)
    pages.heading(f"Slices of the {name}: FS {fs_text(slide.fs)} by {METHOD_LABELS[slide.method]}")
    key = "; ".join(f"{column.symbol}: {column.meaning}" for column in SLICE_COLUMNS)
    pages.paragraph(
        f"Forces are per unit of width. {key}. A dash marks a figure that the method does not give.", size=7.5
    )
    numbers = {name: str(number) for number, name in enumerate(dict.fromkeys(slide.slices.material), start=1)}
    pages.paragraph(f"Soil at the base: {'; '.join(f'{n} is {name}' for name, n in numbers.items())}.", size=7.5)
    symbols, units, *rows = slice_text(slide, section.units)
    pages.figures_table([[*symbols[:-1], "soil"], units, *([*row[:-1], numbers[row[-1]]] for row in rows)], 2)
