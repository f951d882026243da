"""An option for each kind of input and output, and their values."""

from __future__ import annotations

import re
from argparse import BooleanOptionalAction, Namespace
from collections.abc import Iterable, Sequence
from typing import Any

from ..solver.analyses.declaration import ENDINGS, FEATURES, MAIN, Output
from ..solver.analyses.inputs import Choice, Extent, Flag, Input, Number, Numbers, Span, Table
from ..solver.errors import InputError

BESIDE = object()
"""The value of an output's option that is given with no path."""


def option(name: str) -> str:
    """That of an input or an output."""
    return "--out" if name == MAIN else f"--{name.lower().replace('_', '-')}"


def add_inputs(parser: Any, inputs: Sequence[Input]) -> None:
    """Add an option for each input, and `--name FROM TO` for each pair NAME_FROM and NAME_TO."""
    for own in inputs:
        parser.add_argument(option(own.name), dest=own.name, required=own.required, help=_help(own), **_form(own))
        if stem := _stretch(own, inputs):
            about = f"{option(f'{stem}_FROM')} and {option(own.name)} in one"
            parser.add_argument(option(stem), dest=stem, nargs=2, metavar=("FROM", "TO"), help=about)


def add_outputs(parser: Any, outputs: Iterable[Output]) -> None:
    """Add an option for each output."""
    for output in outputs:
        form: dict[str, Any] = {"required": True} if output.name == MAIN else {"nargs": "?", "const": BESIDE}
        metavar = f"FILE{ENDINGS[output.kind]}" if ENDINGS[output.kind] else "PATH"
        about = "; ".join(filter(None, (output.label, where(output)))).replace("%", "%%")
        parser.add_argument(option(output.name), dest=output.name, metavar=metavar, help=about, **form)


def where(output: Output) -> str:
    """Where an output goes if no path is given for it."""
    if output.name == MAIN:
        return ""
    beside = f"OUT_{output.key}{ENDINGS[output.kind]}"
    if output.usual:
        return "by default a layer of --out" if output.kind == FEATURES else f"by default {beside}"
    return f"{beside} if it is given no path" + (f", or with {option(output.follows)}" if output.follows else "")


def given_values(arguments: Namespace, inputs: Sequence[Input]) -> dict[str, Any]:
    """Each input's value as it was typed, or None."""
    values = {own.name: _value(own, getattr(arguments, own.name)) for own in inputs}
    for stem in filter(None, (_stretch(own, inputs) for own in inputs)):
        if both := getattr(arguments, stem):
            ends = f"{stem}_FROM", f"{stem}_TO"
            if any(values[end] is not None for end in ends):
                raise InputError(f"Give either {option(stem)}, or {' and '.join(map(option, ends))}.")
            values.update(zip(ends, both))
    return values


def default_text(own: Input) -> str:
    """An input's default as it would be typed, or ""."""
    if own.default is None or isinstance(own, Flag):
        return ""
    parts = own.default if isinstance(own.default, tuple) else (own.default,)
    return " ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)


def _stretch(own: Input, inputs: Iterable[Input]) -> str:
    stem = own.name.removesuffix("_TO")
    return stem if stem != own.name and any(other.name == f"{stem}_FROM" for other in inputs) else ""


def _form(own: Input) -> dict[str, Any]:
    if isinstance(own, Flag):
        return {"action": BooleanOptionalAction} if own.default else {"action": "store_const", "const": True}
    if isinstance(own, Choice):
        return {"metavar": "WORD", "choices": list(own.options), "action": "append" if own.several else "store"}
    if isinstance(own, Extent):
        return {"nargs": 4, "metavar": ("WEST", "SOUTH", "EAST", "NORTH")}
    if isinstance(own, Table):
        return {"nargs": "+", "action": "append", "metavar": "CELL"}
    if isinstance(own, Numbers):
        return {"nargs": "+", "metavar": "N"}
    if isinstance(own, Number):
        return {"metavar": f"N|{own.word}" if own.word else "N"}
    return {"metavar": type(own).__name__.upper()}


def _help(own: Input) -> str:
    parts = [own.described(), own.tip]
    if isinstance(own, Choice):
        parts.append(f"{'Any' if own.several else 'One'} of: {', '.join(own.options)}")
    if isinstance(own, Table):
        parts.append(f"A row is: {', '.join(column.described() for column in own.columns)}")
    if isinstance(own, Table) or (isinstance(own, Choice) and own.several):
        parts.append("It may be repeated")
    if isinstance(own, Span):
        parts.append("Give the least and the greatest")
    if isinstance(own, Extent):
        parts.append("It is in the DEM's CRS")
    parts.append(default_text(own) and f"By default {default_text(own)}")
    return ". ".join(filter(None, parts)).replace("%", "%%")


def _value(own: Input, typed: Any) -> Any:
    if typed is None:
        return None
    if isinstance(own, Table):
        # A row may leave out its last cells.
        rows = (_cells(own, words) for words in typed)
        return [cell for row in rows for cell in row + [""] * (-len(row) % len(own.columns))]
    if isinstance(own, Number) and "," in typed:
        raise _decimal_comma(own, typed)
    return _cells(own, typed) if isinstance(own, Numbers) else typed


def _decimal_comma(own: Input, word: str) -> InputError:
    return InputError(f"{option(own.name)} has “{word}”, which is not a number. Write it with a decimal point.")


def _cells(own: Input, words: Sequence[str]) -> list[str]:
    """Commas divide them as spaces do, and can leave one blank. Among spaces, "2,5" may be one number."""
    for word in words if len(words) > 1 else ():
        if re.fullmatch(r"-?\d+,\d+", word):
            raise _decimal_comma(own, word)
    return [cell for word in words for cell in word.removesuffix(",").split(",")]
