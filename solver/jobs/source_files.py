"""Every file on which the values of some sources depend: their own, their side files, and those behind a VRT."""

from __future__ import annotations

import html
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..errors import InputError
from ..gis.source import Source

_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".wld", ".tab", ".aux", ".xml")
_SIDE_FILES = {
    **dict.fromkeys((".tif", ".tiff"), _WORLD_FILES),
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    **dict.fromkeys((".asc", ".xyz", ".csv", ".tsv"), (".prj", ".csvt")),
    **dict.fromkeys((".gpkg", ".geojson", ".kml", ".fgb", ".nc", ".vrt", ".xlsx", ".ods", ".ags", ".zip"), ()),
}
"""By a file's suffix, those that take its place. Of any other format, every file of the same name counts."""
_ADDED = (".aux.xml", ".aux", ".msk", "-wal")
"""What follows the whole name of a file in any format."""
_NO_DATA = (".qml", ".qmd", ".qgs", ".qgz", ".lock", "-shm", ".resume", ".resume-journal")
_OVERVIEWS = (".ovr", ".rrd")

_VRT = re.compile(rb"<(VRTDataset|OGRVRTDataSource)\b")
_VRT_HEAD_BYTES = 1024  # As far as GDAL looks.
_LINK = re.compile(r"<(SourceFilename|SourceDataset|SrcDataSource)\b([^>]*)>(.*?)</\1>", re.IGNORECASE | re.DOTALL)
_RELATIVE = re.compile(r"""relativeToVRT\s*=\s*["'](1|true|yes|on)""", re.IGNORECASE)
_ON_A_SERVER = re.compile(r"/vsi(curl|s3|gs|az|adls|oss|swift|hdfs|webhdfs)(_streaming)?[/?]|^(https?|ftp)://")
_NOT_FOLLOWED = re.compile(r"^(/vsi|\w{2,}:|<)|\.gti(\.gpkg|\.fgb)?$", re.IGNORECASE)


class SourceFiles:
    """The `paths` of the files that are on this machine, each source's own first, and the `folders` that were searched.

    A source whose files cannot be told is refused, because to pass over it would be to trust it.
    """

    def __init__(self, sources: Iterable[str]) -> None:
        self.paths: dict[str, None] = {}
        self._names: dict[str, dict[str, list[str]]] = {}
        self._followed: set[tuple[str, str, bool]] = set()
        for source in map(Source.of, sources):
            self._add(source, overviews="OVERVIEW_LEVEL" in source.options)
        self.folders = tuple(self._names)

    def _add(self, source: Source, overviews: bool) -> None:
        """Overviews count only where they can be read in place of the cells."""
        if _ON_A_SERVER.search(source.address):
            return
        if _NOT_FOLLOWED.search(source.path):
            raise InputError(
                f"The workers' copies of {source.address[:200]} cannot be checked, because its files are not known. "
                "Export it as a GeoTIFF or a GeoPackage, or run without a scheduler."
            )
        path = source.path if os.path.isabs(source.path) else os.path.abspath(source.path)
        folder, name = os.path.split(path)
        if (place := (os.path.realpath(folder), name, overviews)) in self._followed:
            return
        self._followed.add(place)
        files = [path, *self._beside(path)]
        if os.path.isdir(path) or source.suffix == ".adf":
            files += self._within(path if os.path.isdir(path) else folder)
        unread = _NO_DATA if overviews else _NO_DATA + _OVERVIEWS
        read = (file for file in files if file == path or not file.lower().endswith(unread))
        self.paths.update(dict.fromkeys(filter(os.path.isfile, read)))
        for link in behind_vrt(path):
            self._add(link, overviews=True)

    def _beside(self, path: str) -> Iterator[str]:
        folder, name = os.path.split(path)
        name = name.lower()
        stem, suffix = os.path.splitext(name.removesuffix(".gz"))
        known = {name + ending for ending in _ADDED + _OVERVIEWS} | {stem + own for own in _SIDE_FILES.get(suffix, ())}
        for other in self._listed(folder).get(_first_word(name), ()):
            if other.lower() in known or (suffix not in _SIDE_FILES and f"{other.lower()}.".startswith(f"{stem}.")):
                yield os.path.join(folder, other)

    def _within(self, top: str) -> Iterator[str]:
        for folder, _, names in sorted(os.walk(top)):
            self._listed(folder)
            yield from (os.path.join(folder, name) for name in sorted(names) if not name.startswith("."))

    def _listed(self, folder: str) -> dict[str, list[str]]:
        """A folder's names by their first word. It may hold many thousands of tiles, and is read only once."""
        if folder not in self._names:
            self._names[folder] = {}
            for name in sorted(os.listdir(folder)) if os.path.isdir(folder) else ():
                self._names[folder].setdefault(_first_word(name), []).append(name)
        return self._names[folder]


def _first_word(name: str) -> str:
    return name.lower().partition(".")[0]


def behind_vrt(path: str) -> Iterator[Source]:
    """The sources that a file names, if it is a VRT or an archive with one."""
    return (link for vrt in _possible_vrts(path) for link in _links(vrt))


def _possible_vrts(path: str) -> list[Source]:
    """GDAL knows a VRT by its start, whatever its name."""
    file = Source(path)
    if members := file.members():
        return [member for member in members if member.suffix in (".vrt", ".gz")]
    return [file] if file.is_local and (file.suffix == ".vrt" or file.suffix not in _SIDE_FILES) else []


def _links(vrt: Source) -> Iterator[Source]:
    with vrt.open() as file:
        head = file.read(_VRT_HEAD_BYTES)
        text = (head + file.read()).decode("utf-8", "surrogateescape") if _VRT.search(head) else ""
    folder = os.path.dirname(os.path.realpath(vrt.path) if os.path.islink(vrt.path) else vrt.path)
    for _, attributes, address in _LINK.findall(text):
        link = Source.of(html.unescape(address.strip().removeprefix("<![CDATA[").removesuffix("]]>")))
        if not _RELATIVE.search(attributes) or os.path.isabs(link.path) or re.match(r"\w{2,}:", link.path):
            yield link
        elif not vrt.before:
            yield replace(link, path=os.path.join(folder, link.path))
        else:
            inner = os.path.normpath(os.path.join(vrt.path, os.path.dirname(vrt.part), link.path))
            if not inner.startswith(os.path.normpath(vrt.path) + os.sep):  # What is in the archive is covered.
                yield replace(link, path=inner)
