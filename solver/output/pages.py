"""Lays headings, paragraphs and tables down A4 pages, and starts a new page when one is full. Sizes are in inches."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import TextToPath

from ..atomic import atomic_path
from .theme import LIGHT
from .wording import plain

MARGIN = 0.7

_A4 = (8.27, 11.69)
_BODY = 8.5
_LEADING = 1.4 / 72
_GUTTER = 0.16


class Pages:
    """A document being written. `top` is the level on the current `figure` at which the next thing goes."""

    figure: Figure
    top: float

    def __init__(self, footer: str) -> None:
        self._footer = footer
        self._figures: list[Figure] = []
        self._ruler = TextToPath()
        self.width = _A4[0] - 2 * MARGIN
        self.new_page()

    def new_page(self) -> None:
        """Start a page."""
        self.figure = Figure(figsize=_A4, facecolor=LIGHT.background)
        self._figures.append(self.figure)
        self.top = _A4[1] - MARGIN

    def make_room(self, tall: float) -> bool:
        """Start a new page unless this much is left, and say whether one was started."""
        full = self.top - tall < MARGIN
        if full:
            self.new_page()
        return full

    def heading(self, text: str, size: float = 11) -> None:
        """A heading, which never ends a page."""
        self.top -= 0.16
        self.make_room(0.9)
        self.paragraph(text, size=size, weight="bold")

    def paragraph(self, text: str, size: float = _BODY, bullet: bool = False, **style: Any) -> None:
        """Wrapped text."""
        indent = 0.15 if bullet else 0.0
        for index, line in enumerate(self._wrap(text, self.width - indent, size, style.get("weight", "normal"))):
            self.make_room(size * _LEADING)
            if bullet and not index:
                self._write(0, self.top, "•", size)
            self._write(indent, self.top, line, size, **style)
            self.top -= size * _LEADING
        self.top -= 0.04

    def table(self, rows: Sequence[Sequence[str]], header: bool = True) -> None:
        """Rows of wrapped cells. The first row, or without a `header` the first column, is bold."""
        widths = self._column_widths(rows)
        for number, row in enumerate(rows):
            weights = ["bold" if (number if header else column) == 0 else "normal" for column in range(len(row))]
            cells = [self._wrap(cell, width, _BODY, weight) for cell, width, weight in zip(row, widths, weights)]
            for line in range(max(map(len, cells))):
                self.make_room(_BODY * _LEADING)
                for column, cell in enumerate(cells):
                    if line < len(cell):
                        left = sum(widths[:column]) + _GUTTER * column
                        self._write(left, self.top, cell[line], _BODY, weight=weights[column])
                self.top -= _BODY * _LEADING
            self._rule()
        self.top -= 0.06

    def figures_table(self, rows: Sequence[Sequence[str]], header_rows: int) -> None:
        """A long table of figures, with its header on every page.

        Each row is one string of fixed-width type, since matplotlib needs a millisecond for each string.
        """
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        size = min(7.5, self.width * 72 / (0.605 * max(map(len, lines))))
        for number, line in enumerate(lines[header_rows:]):
            if self.make_room(size * _LEADING * (1 if number else header_rows + 3)) or not number:
                for heading in lines[:header_rows]:
                    self._fixed_line(heading, size, "bold")
                self._rule()
            self._fixed_line(line, size, "normal")

    def save(self, path: str | Path, metadata: dict[str, str]) -> None:
        """Number the pages, and write them as a PDF."""
        with atomic_path(path) as draft, PdfPages(str(draft), metadata=metadata) as document:
            for number, figure in enumerate(self._figures, 1):
                self.figure = figure
                footer = f"{self._footer}  ·  page {number} of {len(self._figures)}"
                self._write(0, MARGIN - 0.2, footer, 7, color=LIGHT.faint)
                document.savefig(figure, dpi=200)

    def _column_widths(self, rows: Sequence[Sequence[str]]) -> list[float]:
        """Each column gets what it needs, and those that need more than their share divide the rest."""
        widths = [max(self._measure(cell, _BODY, "bold") for cell in column) for column in zip(*rows)]
        room = self.width - _GUTTER * (len(widths) - 1)
        for placed, column in enumerate(sorted(range(len(widths)), key=widths.__getitem__)):
            widths[column] = min(widths[column], room / (len(widths) - placed))
            room -= widths[column]
        return widths

    def _wrap(self, text: str, width: float, size: float, weight: str) -> list[str]:
        lines, rest = [], " ".join(text.split())
        while (needed := self._measure(rest, size, weight)) > width + 1e-6 and len(rest) > 1:
            fits = max(int(len(rest) * width / needed), 1)
            while fits > 1 and self._measure(rest[:fits], size, weight) > width:
                fits -= 1
            cut = max(rest.rfind(" ", 0, fits + 1), 0) or fits
            lines.append(rest[:cut])
            rest = rest[cut:].lstrip()
        return [*lines, rest]

    def _measure(self, text: str, size: float, weight: str) -> float:
        font = FontProperties(size=size, weight=weight)
        return self._ruler.get_text_width_height_descent(text, font, False)[0] / 72 if text else 0.0

    def _fixed_line(self, line: str, size: float, weight: str) -> None:
        self._write(0, self.top, line, size, family="DejaVu Sans Mono", weight=weight)
        self.top -= size * _LEADING

    def _write(self, left: float, top: float, text: str, size: float, **style: Any) -> None:
        place = (MARGIN + left, top - size / 72)
        style = {"color": LIGHT.text, "transform": self.figure.dpi_scale_trans, **style}
        self.figure.text(*place, plain(text), size=size, **style)

    def _rule(self) -> None:
        style = {"color": "#d0d0d0", "linewidth": 0.4, "transform": self.figure.dpi_scale_trans}
        self.figure.add_artist(Line2D((MARGIN, MARGIN + self.width), (self.top - 0.01,) * 2, **style))
        self.top -= 0.04
