"""What every reader of a table says of it: the account, and the rows that were left out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ...account import Account, Use
from ...errors import InputError
from ..cells import Table
from ..names import quoted
from ..numbers import is_blank

# With more odd rows than this share, and more than one, it is the column that is wrong.
_MOST_ODD = 1 / 3
_MOST_NAMED = 3


def table_account(table: Table, summary: str, uses: Iterable[Use], used: Iterable[int]) -> Account:
    """A reader's `summary`, with the sheets and the encoding that it came from, and the columns not `used`."""
    if table.consulted:
        summary += f" Also read: {quoted(table.headers[index] for index in sorted(table.consulted))}."
    read = list(dict.fromkeys(table.origins))
    if len(table.sheets) > 1:
        summary += f" From the sheet{'s' * (len(read) > 1)} {quoted(read)}"
        summary += f", and not {quoted(left, 'or')}." if (left := [s for s in table.sheets if s not in read]) else "."
    if table.encoding:
        summary += f" Read as {table.encoding}."
    used = {*used, *table.consulted}
    unused = tuple(
        header or f"column {index + 1}"
        for index, header in enumerate(table.headers)
        if index not in used and not all(is_blank(row[index]) for row in table.rows)
    )
    return Account(table.name, summary, tuple(uses), unused)


def left_out(table: Table, odd: Mapping[int, str]) -> str:
    """The warning that names some odd rows. Raises `InputError` where so many show that a column must be wrong."""
    odd = dict(sorted(odd.items()))
    if too_many_odd(len(odd), len(table.rows)):
        row, why = next(iter(odd.items()))
        others = f" {len(odd)} of {len(table.rows)} rows are odd, so check the columns and their units."
        raise InputError(f"{table.place(row)}: {why}.{others * (len(odd) > 1)}")
    return odd_rows_warning(table, odd)


def too_many_odd(odd: int, total: int) -> bool:
    return odd == total or odd > max(1, _MOST_ODD * total)


def odd_rows_warning(table: Table, odd: Mapping[int, str]) -> str:
    named = "; ".join(f"{table.spot(row)}: {why}" for row, why in list(odd.items())[:_MOST_NAMED])
    more = f"; and {len(odd) - _MOST_NAMED} more" * (len(odd) > _MOST_NAMED)
    count = "one row was" if len(odd) == 1 else f"{len(odd)} rows were"
    return f"{table.name}: {count} left out, at {named}{more}."
