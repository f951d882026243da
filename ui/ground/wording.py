"""Numbers in the user's locale, and a few words for a value that is not a number."""

from __future__ import annotations

import unicodedata
from typing import Any

from qgis.PyQt.QtCore import QLocale

from ...solver.errors import InputError
from ...solver.tables.numbers import decimal_marks, parse_number
from ..compat import tr
from .draft import Catalogue


def number_text(value: float, digits: int = 10) -> str:
    return local_text(f"{value:.{digits}g}")


def local_text(number: str) -> str:
    """A number's text with the locale's decimal mark."""
    return number.replace(".", QLocale().decimalPoint())


def read_number(text: str) -> float:
    """Read either decimal mark. An entry such as 1,500 must use the locale's own, since it could be a thousand."""
    own = QLocale().decimalPoint()
    plain = "".join(str(unicodedata.decimal(letter, letter)) for letter in text.strip())
    mark = "," if own == "," else "."
    plain = plain.replace(own, mark)
    try:
        return parse_number(plain, mark if mark in plain or decimal_marks([plain]) else None)
    except ValueError as error:
        raise InputError(f'"{text}" {error}.') from None


def value_text(value: Any, catalogue: Catalogue, factor: float = 1.0) -> str:
    """A value of the ground model, with its numbers divided by `factor`."""

    def text(part: Any) -> str:
        return value_text(part, catalogue, factor)

    if not isinstance(value, dict):
        return "" if value is None else number_text(value / factor, 10 if factor == 1 else 7)
    if "raster" in value:
        return catalogue.label(value["raster"])
    if "field" in value:
        return f"{catalogue.label(value.get('polygons') or value['points'])}: {value['field']}"
    if "sd" in value:
        return f"{text(value['mean'])} ± {text(value['sd'])}"
    if "min" in value:
        return tr("{} to {}").format(text(value["min"]), text(value["max"]))
    return tr("from the slope")
