"""Whatever a user chooses in a preview, it ends in numbers or in a message."""

import os
import random

import numpy as np
import pytest

from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.previews.table_preview import preview_materials, preview_profile, preview_rain

ROUNDS = int(os.environ.get("HEADSCARP_FUZZ_ROUNDS", 60))
SCRAPS = ("", "0", "-1", "1e14", "-9999", "A", "25:61", "1,234", "9999-12-31", "0001", "31", "0.5")
TABLES = {
    "gauge": (
        preview_rain,
        "site;date;time;rain (mm);cumulative;n|A;01/03/2020;2330;1;1;1|A;02/03/2020;0000;2;3;2|A;02/03/2020;0030;0;3;3",
    ),
    "calendar": (preview_rain, "Year;Month;Day;Hour;rain|2020;2;28;23;1|2020;2;29;0;4|2020;2;29;1;0|2020;2;29;2;2"),
    "spans": (preview_rain, "start;end;duration;intensity|0;2;2;3|2;3;1;20|5;6;1;1"),
    "bare": (preview_rain, "2;3|1;20|4;0"),
    "survey": (
        preview_profile,
        "line;Station;x;y;z;offset|a;1;1000;500;20;0|a;2;1008;506;20;10|a;3;1024;518;10;30|a;4;1032;524;9;40",
    ),
    "numbers": (preview_profile, "0;20;1|10;20;2|30;12;3"),
    "soils": (preview_materials, "name;gamma;c;phi;cu;hard|till;19;5;30;;no|clay;17;;;35;|sand;18;0;34;;"),
}


def numbers_of(found):
    if hasattr(found, "materials"):
        return [value for material in found.materials.values() for value in material.values()]
    return found.periods if hasattr(found, "periods") else found.ground


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", TABLES)
def test_any_choice_ends_in_numbers_or_a_message(tmp_path, name):
    (preview_of, text), chance, path = TABLES[name], random.Random(name), tmp_path / "table.csv"
    for _ in range(ROUNDS):
        rows = [row.split(";") for row in text.split("|")][: chance.choice([2, 3, 9, 9, 9])]
        for row in chance.sample(rows[1:], chance.randint(0, 1)):
            row[chance.randrange(len(row))] = chance.choice(SCRAPS)
        path.write_text("\n".join(map(";".join, rows)))
        preview, columns, units = preview_of(str(path), Choices()), {}, {}
        for shown in preview.tables * 3:
            role = chance.choice(shown.roles)
            if role.units and chance.random() < 0.4:
                units[role.role] = chance.choice(role.units)
            else:
                columns[role.role] = chance.choice(("", *shown.table.headers))
            preview = preview_of(str(path), Choices(columns, units))
            assert preview.problem or np.isfinite(numbers_of(preview.found)).all(), (rows, columns, units)
