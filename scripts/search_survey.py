"""Measure the searches against a brute force on made-up ordinary sections, and print the figures as Markdown."""

from __future__ import annotations

import argparse
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from statistics import mean, median

from headscarp.tests.reference.ordinary_sections import ordinary_section
from headscarp.tests.reference.survey import BISHOP, DEFAULT, SEARCHES, Cache, measure

MISS, BAD_MISS = 0.02, 0.05
WORDS_OF_A_WARNING = 6


def share(flags: Iterable[bool]) -> str:
    return f"{mean(map(float, flags)):.1%}"


def print_searches(measures: list[dict]) -> None:
    print("| search | over 2% high | over 5% high | worst ratio | over 2% low | mean CPU time |")
    print("|---|---|---|---|---|---|")
    for search in SEARCHES:
        ratios = [measured[search].ratio for measured in measures]
        high = " | ".join(share(ratio > 1 + margin for ratio in ratios) for margin in (MISS, BAD_MISS))
        low = share(ratio < 1 - MISS for ratio in ratios) if search == BISHOP else ""
        seconds = mean(measured[search].seconds for measured in measures)
        print(f"| {', '.join(search)} | {high} | {max(ratios):.3f} | {low} | {seconds:.2f} s |")


def print_against_spencer(measures: list[dict], answers: list[dict]) -> None:
    pairs = [(measured[DEFAULT].fs, brute["spencer"].fs) for measured, brute in zip(measures, answers)]
    ratios = [default / spencer for default, spencer in pairs if default and spencer]
    if ratios:
        print(
            f"\nThe default over the brute force's Spencer, on the {len(ratios)} sections that have both: "
            f"least {min(ratios):.3f}, median {median(ratios):.3f}, greatest {max(ratios):.3f}."
        )


def opening(warning: str) -> str:
    return " ".join(re.sub(r"\d+([.,]\d+)*", "N", warning).split()[:WORDS_OF_A_WARNING])


def print_warnings(measures: list[dict]) -> None:
    counts = Counter(words for measured in measures for words in sorted(set(map(opening, measured[DEFAULT].warnings))))
    print("\n| the default's warning | sections |\n|---|---|")
    print(f"| any | {share(bool(measured[DEFAULT].warnings) for measured in measures)} |")
    for words, count in counts.most_common():
        print(f"| {words}… | {count / len(measures):.1%} |")


def print_misses(measures: list[dict], sections: list[dict]) -> None:
    print("\n| index | section | search | FS | reference | ratio |\n|---|---|---|---|---|---|")
    for search in SEARCHES:
        for index, (measured, data) in enumerate(zip(measures, sections)):
            one = measured[search]
            if abs(one.ratio - 1) > MISS:
                fs = "none" if one.fs is None else f"{one.fs:.3f}"
                print(
                    f"| {index} | {data['name']} | {', '.join(search)} | {fs} | {one.reference:.3f} | {one.ratio:.3f} |"
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, required=True, help="how many sections")
    parser.add_argument(
        "--cache", type=Path, help="a file that keeps the brute force's answers; empty it if that changes"
    )
    parser.add_argument("--brute-only", action="store_true", help="only fill the cache")
    parser.add_argument("--verbose", action="store_true", help="list each search that is over 2%% out")
    options = parser.parse_args()
    if options.count < 1:
        parser.error("--count must be at least 1")
    if options.brute_only and not options.cache:
        parser.error("--brute-only needs --cache")

    cache = Cache(options.cache)
    sections = [ordinary_section(options.seed, index) for index in range(options.count)]
    answers = [cache.brute_force(data) for data in sections]
    if options.brute_only:
        return
    measures = [measure(data, brute) for data, brute in zip(sections, answers)]
    print(f"{options.count} sections of seed {options.seed}.\n")
    print_searches(measures)
    print_against_spencer(measures, answers)
    print_warnings(measures)
    if options.verbose:
        print_misses(measures, sections)


if __name__ == "__main__":
    main()
