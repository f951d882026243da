"""A folder with files for each line: its report, picture, drawing, slices or section file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..atomic import check_writable, discard, make_folder, together
from ..file_names import for_system
from ..gis.vectors import VectorLayer
from ..ground.columns.sampling import Ground
from ..lines import LineResult, line_name
from ..progress import Progress, silent
from ..section.model.file import write_section
from .dxf import write_dxf
from .slice_table import write_slices_csv

EXPORTS = ("pdf", "png", "svg", "dxf", "csv", "json")

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


@together()
def check_exports(folder: str | Path, kinds: Sequence[str], lines: VectorLayer) -> None:
    """Refuse, before the lines are analysed, files that `write_exports` could not write."""
    make_folder(folder)
    stems = file_stems([line_name(feature) for feature in lines.features])
    check_writable(Path(folder) / f"{stem}.{kind}" for stem in stems for kind in kinds)


@together()
def write_exports(
    folder: str | Path,
    kinds: Sequence[str],
    lines: Sequence[LineResult],
    ground: Ground,
    model_name: str,
    progress: Progress = silent,
) -> None:
    """Write a file of each kind in `EXPORTS` for each line that was analysed, named after the line."""
    make_folder(folder)
    for index, (line, stem) in enumerate(zip(lines, file_stems([line.name for line in lines]))):
        progress(index / len(lines))
        for kind in dict.fromkeys(kinds):
            _write(Path(folder) / f"{stem}.{kind}", line, ground, model_name)


def file_stems(names: Sequence[str]) -> list[str]:
    """The names made fit for any file system, and different from each other in any case."""
    stems: dict[str, str] = {}
    for name in names:
        safe = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)[:60].strip(" .") or "line"
        stem = safe = f"{safe}_" if _WINDOWS_DEVICES.fullmatch(safe) else safe
        count = 1
        while stem.casefold() in stems:
            count += 1
            stem = f"{safe} ({count})"
        stems[stem.casefold()] = for_system(stem)
    return list(stems.values())


def _write(path: Path, line: LineResult, ground: Ground, model_name: str) -> None:
    if line.section is None or line.result is None or line.trace is None:
        discard(path)  # An earlier run's FS must not stand among this run's files.
        return
    section, result = line.section, replace(line.result, warnings=tuple(dict.fromkeys(line.warnings + ground.warnings)))
    if path.suffix == ".json":
        write_section(section, path)
    elif path.suffix == ".csv":
        write_slices_csv(path, result, section.units)
    elif path.suffix == ".dxf":
        write_dxf(path, section, result)
    elif path.suffix == ".pdf":
        from .location import locate
        from .report import write_report
        from .sources import source_rows

        location, sources = locate(ground.dem, line.trace), source_rows(ground, model_name)
        write_report(path, section, result, location=location, sources=sources, accounts=ground.accounts)
    else:
        from .figure import save_figure

        save_figure(path, section, result)
