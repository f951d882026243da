"""What the AGS groups of water share: their headings, in either version, and how they are read."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from ...tables.roles.by_header import Fields, Table, read_fields
from ...tables.table_columns import Column
from ..holes.account_words import span
from .monitoring import (
    WET,
    Reading,
)

HOLE = Column("hole", "locaid holeid")
DATE = Column("date", "monddtim monrdate pobsdate wstgdtim wstkdate", kind="date")
REMARK = Column("remark", "mondrem monrrem pobsrem wstgrem wstkflow")


def lenient(table: Table, *columns: Column) -> Fields:
    """With a column of blanks for each heading that the group lacks."""
    fields = read_fields(table, columns, lenient=True)
    blanks = {c.role: [math.nan if c.units else None if c.kind == "date" else ""] * len(table.rows) for c in columns}
    return replace(fields, values={**blanks, **fields.values})


def wet_range(readings: Mapping[str, list[Reading]]) -> str:
    wet = [reading.value for own in readings.values() for reading in own if reading.state == WET]
    return f": {span(wet)} below the ground" if wet else ""
