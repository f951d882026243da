"""A sweep's lines and answers, kept in an SQLite file. It holds memory flat, and lets an interrupted run resume."""

from __future__ import annotations

import json
import sqlite3
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..section.slides.basis import Basis, Doubt, StormMoment
from .solving import Answer, FoundSlide
from .swath import Box, FallLine

APPLICATION = int.from_bytes(b"Hsw1", "big")
VERSION = 3
_TABLES = {
    "facts": "name TEXT PRIMARY KEY, value TEXT",
    "notices": "text TEXT PRIMARY KEY",
    "lines": "id INTEGER PRIMARY KEY, south, north, west, east, vertices BLOB, crest REAL, toe REAL",
    "answers": "id INTEGER PRIMARY KEY, status TEXT, fs REAL, method TEXT, min_depth REAL, basis, hour, envelope BLOB",
    "slides": "line INTEGER, fs REAL, method TEXT, kind TEXT, depth REAL, surface BLOB, hour REAL, words TEXT",
}
_NEAR = "west <= ? AND east >= ? AND south <= ? AND north >= ?"


class Journal:
    """The journal at `path`, emptied unless it was written for the same `fingerprint`. Any thread may use it."""

    def __init__(self, path: Path, fingerprint: str) -> None:
        self._path = path
        self._lock = threading.RLock()
        try:
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False)
        except sqlite3.Error as error:
            raise InputError(f"Cannot write {path}: {error}.") from None
        try:
            self.outdated = self._prepare(fingerprint)
            """Whether it held an unfinished run on other inputs."""
        except InputError:
            self._database.close()
            raise

    def close(self, keep: bool) -> None:
        """Let go of the file, and delete it unless it is to be kept."""
        self._database.close()
        if not keep:
            self._path.unlink(missing_ok=True)

    @property
    def picked(self) -> bool:
        """Whether it has all of its lines."""
        return bool(self._all("SELECT 1 FROM facts WHERE name = 'picked'"))

    def add_lines(self, lines: Iterable[tuple[FallLine, Box]]) -> None:
        """Add lines, each with the box of the ground that it serves."""
        rows = [
            (south, north, west, east, line.vertices.astype("<f8").tobytes(), line.crest, line.toe)
            for line, (west, south, east, north) in lines
        ]
        with self._writing() as database:
            database.executemany("INSERT INTO lines VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", rows)

    def finish_picking(self) -> None:
        """Record that it has all of its lines."""
        with self._writing() as database:
            database.execute("INSERT INTO facts VALUES ('picked', '')")

    def add_answers(self, numbers: Sequence[int], answers: Sequence[Answer], notices: Sequence[str]) -> None:
        """Record a batch, whole or not at all, with the warnings that were raised on the way."""
        with self._writing() as database:
            for number, answer in zip(numbers, answers):
                envelope = answer.envelope.astype("<f4").tobytes()
                basis = _basis_row(answer.basis)
                row = (number, answer.status, answer.fs, answer.method, answer.min_depth, *basis, envelope)
                database.execute("INSERT INTO answers VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
                rows = [(number, *_slide_row(slide)) for slide in answer.slides]
                database.executemany("INSERT INTO slides VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
            database.executemany("INSERT OR IGNORE INTO notices VALUES (?)", [(text,) for text in notices])

    def unsolved(self) -> list[int]:
        """The numbers of the lines that have no answer yet."""
        return [
            row[0] for row in self._all("SELECT id FROM lines WHERE id NOT IN (SELECT id FROM answers) ORDER BY id")
        ]

    def statuses(self) -> dict[str, int]:
        """How many answers have each status, the commonest first."""
        return dict(self._all("SELECT status, COUNT(*) FROM answers GROUP BY status ORDER BY 2 DESC, 1"))

    def least(self) -> tuple[float | None, Basis]:
        """The least FS of all the answers, and its basis."""
        rows = self._all("SELECT fs, basis, hour FROM answers WHERE fs IS NOT NULL ORDER BY fs, id LIMIT 1")
        return (rows[0][0], _basis(*rows[0][1:])) if rows else (None, Basis())

    def bases(self) -> list[Basis]:
        """The distinct ones of the answers that have an FS."""
        return [_basis(row[0]) for row in self._all("SELECT DISTINCT basis FROM answers WHERE fs IS NOT NULL")]

    def notices(self) -> tuple[str, ...]:
        """The warnings of all the batches."""
        return tuple(row[0] for row in self._all("SELECT text FROM notices ORDER BY rowid"))

    def line(self, number: int) -> FallLine:
        """One line."""
        return _line(*self._all("SELECT vertices, crest, toe FROM lines WHERE id = ?", number)[0])

    def lines_near(self, box: Box) -> list[FallLine]:
        """The lines that serve ground in a box."""
        return [_line(*row) for row in self._near("SELECT vertices, crest, toe FROM lines", box)]

    def envelopes_near(self, box: Box) -> list[tuple[FallLine, Floats]]:
        """The lines that serve ground in a box, each with its envelope."""
        rows = self._near("SELECT vertices, crest, toe, envelope FROM lines JOIN answers USING (id)", box)
        return [(_line(*row[:3]), np.frombuffer(row[3], "<f4").reshape(3, -1)) for row in rows if row[3]]

    def answers(self) -> Iterator[tuple[int, FallLine, Answer]]:
        """Every line in order, with its number and the figures of its answer."""
        query = "SELECT vertices, crest, toe, status, fs, method, min_depth, basis, hour FROM lines JOIN answers"
        for (number,) in self._all("SELECT id FROM answers ORDER BY id"):
            row = self._all(query + " USING (id) WHERE id = ?", number)[0]
            yield number, _line(*row[:3]), Answer(row[3], row[4], row[5], row[6], _basis(*row[7:]))

    def ranked_slides(self, most: int = -1) -> Iterator[tuple[int, FallLine, float, Basis, FoundSlide]]:
        """The slides, the worst first, each with its line's number, the line, the least depth and the basis."""
        for (key,) in self._all("SELECT rowid FROM slides ORDER BY fs, line, rowid LIMIT ?", most):
            row = self._all(
                "SELECT line, vertices, crest, toe, min_depth, basis, "
                "s.fs, s.method, kind, depth, surface, s.hour, words "
                "FROM slides s JOIN lines l ON l.id = line JOIN answers a ON a.id = line WHERE s.rowid = ?",
                key,
            )[0]
            slide = _slide(*row[6:])
            yield row[0], _line(*row[1:4]), row[4], _basis(row[5], slide.hour), slide

    def _prepare(self, fingerprint: str) -> bool:
        application, version = self._all("PRAGMA application_id")[0][0], self._all("PRAGMA user_version")[0][0]
        if application != APPLICATION and self._all("SELECT 1 FROM sqlite_master"):
            raise InputError(f"{self._path} is not the journal of a sweep. Move it, or choose another output.")
        if version > VERSION:
            raise InputError(f"{self._path} is the journal of a later Headscarp. Update it, or choose another output.")
        # The lock is held to the end, so that a second sweep to the same output is refused.
        self._all("PRAGMA locking_mode = EXCLUSIVE")
        with self._writing() as database:
            database.execute("BEGIN EXCLUSIVE")
            database.execute(f"PRAGMA application_id = {APPLICATION}")
            database.execute(f"PRAGMA user_version = {VERSION}")
            stored = self._all("SELECT value FROM facts WHERE name = 'fingerprint'") if application else []
            same = version == VERSION and stored == [(fingerprint,)]
            if not same or not self.picked:
                for table, columns in _TABLES.items():
                    database.execute(f"DROP TABLE IF EXISTS {table}")
                    database.execute(f"CREATE TABLE {table} ({columns})")
                database.execute("CREATE INDEX places ON lines (south, north, west, east)")
                database.execute("INSERT INTO facts VALUES ('fingerprint', ?)", (fingerprint,))
        return bool(stored) and not same

    @contextmanager
    def _using(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                yield self._database
            except sqlite3.Error as error:
                if "locked" in str(error):
                    raise InputError(
                        f"Another sweep is writing {self._path}. Wait, or choose another output."
                    ) from None
                raise InputError(f"The sweep's journal {self._path} cannot be used: {error}. Delete it.") from None

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        with self._using() as database, database:
            yield database

    def _all(self, query: str, *values: Any) -> list[Any]:
        with self._using() as database:
            return database.execute(query, values).fetchall()

    def _near(self, select: str, box: Box) -> list[Any]:
        west, south, east, north = box
        return self._all(f"{select} WHERE {_NEAR} ORDER BY +id", east, west, north, south)


def _line(vertices: bytes, crest: float, toe: float) -> FallLine:
    return FallLine(np.frombuffer(vertices, "<f8").reshape(-1, 2), crest, toe)


def _basis_row(basis: Basis) -> tuple[str, float | None]:
    """The hour stands apart, so that the distinct bases stay few."""
    storm, doubt = basis.storm, [] if basis.doubt is None else [basis.doubt.cause, round(basis.doubt.fs, 3)]
    stored = json.dumps([basis.limits, basis.kh, basis.drawdown, storm and [storm.rain, storm.duration], *doubt])
    return stored, storm.hour if storm else None


def _basis(stored: str, hour: float | None = None) -> Basis:
    limits, kh, drawdown, storm, *doubt = json.loads(stored)
    basis = Basis(limits=tuple(limits), kh=kh, drawdown=drawdown, storm=storm and StormMoment(*storm)).at(hour)
    return replace(basis, doubt=Doubt(*doubt)) if doubt else basis


def _slide_row(slide: FoundSlide) -> tuple[Any, ...]:
    surface, words = slide.surface.astype("<f8").tobytes(), json.dumps([slide.warnings, slide.counted, slide.uncounted])
    return float(slide.fs), slide.method, slide.kind, float(slide.depth), surface, slide.hour, words


def _slide(fs: float, method: str, kind: str, depth: float, surface: bytes, hour: Any, words: str) -> FoundSlide:
    points = np.frombuffer(surface, "<f8").reshape(-1, 2)
    warnings, counted, uncounted = map(tuple, json.loads(words))
    return FoundSlide(fs, method, kind, depth, points, warnings, hour, counted, uncounted)
