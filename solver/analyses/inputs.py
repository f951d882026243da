"""The kinds of input that an analysis can declare, each with the check that every door makes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..errors import InputError

Translate = Callable[[str], str]


@dataclass(frozen=True, eq=False)
class Input:
    """`name` is that of the Processing parameter. With no `default`, one that is not `required` may be None."""

    name: str
    label: str
    unit: str = ""
    default: Any = None
    required: bool = False
    advanced: bool = False
    tip: str = ""
    short: str = ""
    """The label, where there is little room."""
    empty: str = ""
    """What an empty box says."""
    needs: tuple[str, ...] = ()
    """Another input, and then any words of it, without which this one has no use."""

    def described(self, tr: Translate = str) -> str:
        """Its label and its unit."""
        return f"{tr(self.label)} ({self.unit})" if self.unit else tr(self.label)

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        """The value as the analysis takes it, or a refusal in which the input is `named`."""
        return value


class Flag(Input):
    """True or false."""


class Raster(Input):
    """The source of a raster."""


class File(Input):
    """The path of a file that is no layer."""


@dataclass(frozen=True, eq=False)
class Vector(Input):
    """The source of a layer of one of the `shapes`: "point", "line", "polygon", "table" or "raster"."""

    shapes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Text(Input):
    """Any text. A form offers the `usual` ones, if there are some."""

    usual: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Number(Input):
    """A number of at least `low`. `most`, `decimals` and `step` only shape its box: the solver knows what can be."""

    low: float | None = None
    whole: bool = False
    most: float = 1e9
    decimals: int = 2
    step: float | None = None
    word: str = ""
    """What a command also takes in place of a number."""
    in_model: Callable[[Any], bool] | None = None
    """Whether a ground model has a value of its own for it."""

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        if self.word and value == self.word:
            return value
        number = _number(value, named, tr)
        if self.low is not None and number < self.low:
            refusal = tr("{name} cannot be under {low:g}") if self.low else tr("{name} cannot be negative")
            raise InputError(f"{refusal.format(name=named, low=self.low)}: {number:g}.")
        if self.whole and number != int(number):
            raise InputError(tr("{name} must be a whole number, not {number:g}.").format(name=named, number=number))
        return int(number) if self.whole else number


class Numbers(Input):
    """A list of numbers."""

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        return tuple(_number(cell, named, tr) for cell in value)


class Extent(Numbers):
    """West, south, east and north, in the DEM's CRS."""

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        if len(value) != 4:
            raise InputError(tr("{name} needs four numbers: west, south, east and north.").format(name=named))
        return super().checked(value, named, tr)


class Span(Numbers):
    """A least and a greatest number."""

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        if len(value) != 2:
            raise InputError(tr("{name} needs two numbers: the least and the greatest.").format(name=named))
        return super().checked(value, named, tr)


@dataclass(frozen=True, eq=False)
class Choice(Input):
    """One of some words, or `several`. Each has a label. A function gives those that are slow to import."""

    words: Mapping[Any, str] | Callable[[], Mapping[str, str]] = dict
    several: bool = False

    @property
    def options(self) -> Mapping[Any, str]:
        """Each word, with its label."""
        return self.words() if callable(self.words) else self.words

    def checked(self, value: Any, named: str, tr: Translate) -> Any:
        for word in value if self.several else [value]:
            if word not in self.options:
                refusal = tr("{name} must be one of {words}, not “{word}”.")
                raise InputError(refusal.format(name=named, words=", ".join(self.options), word=word))
        return tuple(value) if self.several else value


@dataclass(frozen=True, eq=False)
class Table(Input):
    """Rows with a `Number` or a `Text` in each of the `columns`. A door gives all the cells as one list."""

    columns: tuple[Input, ...] = ()

    def checked(self, value: Sequence[Any], named: str, tr: Translate) -> Any:
        cells, width = [str(cell).strip() for cell in value], len(self.columns)
        if any(cells) and len(cells) % width:
            refusal = tr("Each row of {name} needs {width} entries, but there are {count} in all.")
            raise InputError(refusal.format(name=named, width=width, count=len(cells)))
        return tuple(
            tuple(
                column.checked(cell, named, tr) if cell or column.required else column.default
                for column, cell in zip(self.columns, row)
            )
            for start in range(0, len(cells), width)
            if any(row := cells[start : start + width])
        )


class Ranges(Table):
    """A table of inputs of the ground model, each with a least and a greatest value."""


def checked_values(
    inputs: Iterable[Input], given: Mapping[str, Any], spell: Translate, tr: Translate = str
) -> dict[str, Any]:
    """Each input's value, or else its default. `spell` gives an input's name as the user knows it."""
    values = {}
    for own in inputs:
        value = given.get(own.name)
        if value not in (None, "", [], ()):
            values[own.name] = own.checked(value, spell(own.name), tr)
        elif own.required:
            refusal = tr("Choose a layer for {name}.") if isinstance(own, (Raster, Vector)) else tr("Give {name}.")
            raise InputError(refusal.format(name=spell(own.name)))
        else:
            values[own.name] = own.default
    return values


def _number(value: Any, named: str, tr: Translate) -> float:
    """A number, or its text with a decimal point or comma. Python's own `float` would let "nan" and "inf" through."""
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(tr("{name} has “{text}”, which is not a number.").format(name=named, text=value))
    return number
