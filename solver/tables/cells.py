"""A table of text cells, before any column has a role."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .names import plain
from .table_columns import spelt_out, split_header


@dataclass(frozen=True, eq=False)
class Table:
    """Trimmed cells under their headers. `lines` holds each row's line in the file, for messages.

    `units` is the row of units, if there is one. `delimiter` is empty for a workbook's table or a layer's.
    """

    name: str
    headers: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    units: tuple[str, ...] = ()
    delimiter: str = ""
    warnings: tuple[str, ...] = ()
    odd: Mapping[int, str] = field(default_factory=dict)
    """The rows whose cells do not fit the header, each with a sentence that says so."""
    encoding: str = ""
    """Of a text file that is not Unicode."""
    sheets: tuple[str, ...] = ()
    """All those of the workbook that hold anything."""
    origins: Sequence[str] = ()
    """The sheet that each row came from."""
    notes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Titles, footnotes and comments by their sheet. Those of a text file or a sheet of notes have no name."""
    spellings: tuple[str, ...] = ()
    """What a reader takes a header and its unit to say, where that is not "" for the header itself."""
    consulted: frozenset[int] = frozenset()
    """The columns that fill no role, but told how to read one that does."""

    @property
    def titles(self) -> list[str]:
        """All the `notes`."""
        return [note for own in self.notes.values() for note in own]

    def cells(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def unit(self, index: int) -> str:
        """The unit that the row of units or the header gives a column, as it is written."""
        if self.spellings and self.spellings[index]:
            return split_header(self.spellings[index])[1]
        in_row = spelt_out(self.units[index].strip("()[] ")) if self.units else ""
        return in_row if plain(in_row) or in_row == "%" else split_header(self.headers[index])[1]

    def spot(self, row: int) -> str:
        sheet = f'sheet "{self.origins[row]}", ' if self.origins and len(self.sheets) > 1 else ""
        return f"{sheet}{'line' if self.delimiter else 'row'} {self.lines[row]}"

    def place(self, row: int) -> str:
        return f"{self.name}, {self.spot(row)}"

    def only(self, rows: Iterable[int]) -> Table:
        """Those rows alone."""
        kept = list(rows)
        return replace(
            self,
            rows=[self.rows[row] for row in kept],
            lines=[self.lines[row] for row in kept],
            odd={new: self.odd[old] for new, old in enumerate(kept) if old in self.odd},
            origins=[self.origins[row] for row in kept] if self.origins else (),
        )

    def with_cells(self, index: int, cells: Iterable[str]) -> Table:
        """With one column's cells replaced."""
        rows = [
            row if cell is row[index] else [*row[:index], cell, *row[index + 1 :]]
            for row, cell in zip(self.rows, cells)
        ]
        return replace(self, rows=rows)
