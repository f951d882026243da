"""Write the end of docs/verification.md: the published and the computed FS of each case in the folders given."""

from __future__ import annotations

import json
import sys
from pathlib import Path

from headscarp.solver.section.analysis import METHOD_LABELS, analyse
from headscarp.solver.section.model.file import read_section

PAGE = Path(__file__).resolve().parents[1] / "docs" / "verification.md"
HEADING = "## Published problems\n"
TEXT = """
{passed} of {count} published factors of safety are met, on {problems} problems, with default settings.

A given surface passes within 1% of the published value. A search passes up to 2% above it, and down to 2% below the
lesser of it and the lowest value that a slow brute-force search found. A few have a wider tolerance, where an input was
traced from a figure or the value is disputed. The published figures are as quoted by the documentation of xslope
(Norman L. Jones) and the tests of OGR Slip2D, from the Slide2 and SLOPE/W verification manuals and the papers. The
originals were not opened.

`.venv/bin/python scripts/verification.py FOLDER…` writes this part of the page from folders of cases.

| problem | surface | method | published | lowest known | Headscarp | difference |
|---|---|---|---|---|---|---|
{rows}
"""


def main(folders: list[Path]) -> None:
    rows, passed = [], 0
    paths = sorted((path for folder in folders for path in folder.glob("*.expected.json")), key=lambda path: path.name)
    for path in paths:
        expected = json.loads(path.read_text(encoding="utf-8"))
        section = read_section(path.with_name(path.name.replace(".expected", "")))
        surface = "given" if section.surface is not None else f"{section.search.kind} search"
        for index, check in enumerate(expected["checks"]):
            fs, published = analyse(section, check["method"]).fs or 0.0, check["fs"]
            lowest = check.get("lowest_known")
            met = min(published, lowest or published) * (1 - check["tolerance"]) <= fs
            met &= fs <= published * (1 + check["tolerance"])
            passed += met
            names = ("", "") if index else (expected["source"], surface)
            figures = (f"{published:.3f}", f"{lowest:.3f}" if lowest else "", f"{fs:.3f}")
            difference = f"{100 * (fs / published - 1):+.1f}%{'' if met else ', not met'}"
            rows.append(f"| {' | '.join((*names, METHOD_LABELS[check['method']], *figures, difference))} |")
    text = TEXT.format(passed=passed, count=len(rows), problems=len(paths), rows="\n".join(rows))
    PAGE.write_text(PAGE.read_text(encoding="utf-8").partition(HEADING)[0] + HEADING + text, encoding="utf-8")


if __name__ == "__main__":
    main([Path(folder) for folder in sys.argv[1:]])
