"""Set the solver's searches beside the brute force. Of this folder's modules, only this one imports the solver."""

from __future__ import annotations

import hashlib
import json
import time
from dataclasses import asdict, dataclass

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import section_from_json

from .brute_force import Least, brute_force

BISHOP, DEFAULT = ("bishop", "full"), ("auto", "full")
SEARCHES = (BISHOP, DEFAULT, ("auto", "sweep"), ("auto", "quick"))


class Cache:
    """The brute force's answers, by the section's content. With a path, each is added to that file as a JSON line."""

    def __init__(self, path=None):
        self.path, self.answers = path, {}
        text = path.read_text(encoding="utf-8") if path and path.exists() else ""
        self.cut_short = bool(text) and not text.endswith("\n")
        for line in text.splitlines():
            try:
                record = json.loads(line)
            except ValueError:  # A run was stopped as it wrote.
                continue
            self.answers[record["key"]] = {method: Least(**least) for method, least in record["least"].items()}

    def brute_force(self, data):
        content = {key: value for key, value in data.items() if key != "name"}
        key = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
        if key not in self.answers:
            self.answers[key] = brute_force(data)
            if self.path:
                least = {method: asdict(answer) for method, answer in self.answers[key].items()}
                record = json.dumps({"key": key, "name": data.get("name"), "least": least})
                with self.path.open("a", encoding="utf-8") as file:
                    file.write("\n" * self.cut_short + record + "\n")
                self.cut_short = False
        return self.answers[key]


@dataclass(frozen=True)
class Measured:
    """One search of one section. `ratio` is its FS over the reference: `inf` if it alone has none."""

    fs: float | None
    reference: float | None
    seconds: float
    warnings: tuple

    @property
    def ratio(self):
        if self.reference is None:
            return 1.0
        return float("inf") if self.fs is None else self.fs / self.reference


def given(data, surface, method):
    """The solver's FS of one surface on this section."""
    section = {key: value for key, value in data.items() if key != "search"}
    return analyse(section_from_json({**section, "surface": surface}), method).fs


def measure(data, brute, searches=SEARCHES):
    """A `Measured` for each (method, effort), where `brute` is the brute force's answer for `data`.

    Bishop's reference is the brute force's FS. The default is not one textbook method, so its reference is the least
    that it gives: on the brute force's two surfaces, or in any of these searches.
    """
    section, results, seconds = section_from_json(data), {}, {}
    for method, effort in searches:
        start = time.process_time()
        results[method, effort] = analyse(section, method, effort=effort)
        seconds[method, effort] = time.process_time() - start
    known = [result.fs for (method, _), result in results.items() if method == "auto"]
    known += [given(data, least.surface, "auto") for least in brute.values() if least.surface]
    references = {"bishop": brute["bishop"].fs, "auto": min((fs for fs in known if fs is not None), default=None)}
    return {
        search: Measured(result.fs, references[search[0]], seconds[search], tuple(result.warnings))
        for search, result in results.items()
    }
