"""The options that `headscarp section` and `headscarp sections` share."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..solver.options import SectionOptions
from ..solver.section.model import CONDITIONS, SEARCH_KINDS, TensionCrack
from .numbers import finite, not_negative, positive

AUTO_HELP = "auto (the default: Spencer with a credit for bending, or Sarma where Spencer has no solution)"


def add_section_options(parser: ArgumentParser, length: str) -> None:
    """Add the options for the search and the loading. `length` is what stands for a length in the help."""
    search = parser.add_argument_group("search")
    search.add_argument("--search", choices=SEARCH_KINDS, help="the shapes of surface to try")
    search.add_argument("--min-depth", type=not_negative, metavar=length, help="leave out shallower slides")
    search.add_argument("--max-depth", type=positive, metavar=length, help="leave out deeper slides")
    for name, end in (("--entry", "head"), ("--exit", "toe")):
        search.add_argument(name, type=finite, nargs=2, metavar=("FROM", "TO"), help=f"where a slide's {end} may lie")
    search.add_argument("--slices", type=int, metavar="N", help="the number of slices")
    loading = parser.add_argument_group("loading")
    loading.add_argument("--condition", choices=CONDITIONS, help="which strengths to use; both keeps the lower FS")
    loading.add_argument("--kh", type=finite, help="the horizontal seismic coefficient")
    loading.add_argument("--crack-depth", type=crack_depth, metavar=f"{length}|auto", help="add a tension crack")
    loading.add_argument("--crack-water", type=finite, metavar="FRACTION", help="how full of water that crack is")
    loading.add_argument("--drawdown", type=finite, metavar="LEVEL", help="the pool's level after a rapid drawdown")
    loading.add_argument("--required-fs", type=positive, metavar="FS", help="mark each result as met or not")


def section_options(arguments: Namespace, method: str) -> SectionOptions:
    """What those options ask for."""
    crack = None
    if arguments.crack_depth is not None or arguments.crack_water is not None:
        depth = None if arguments.crack_depth == "auto" else arguments.crack_depth
        crack = TensionCrack(depth, arguments.crack_water or 0.0)
    names = ("slices", "search", "min_depth", "max_depth", "condition", "required_fs", "kh", "drawdown")
    chosen = {name: getattr(arguments, name) for name in names}
    chosen |= {name: tuple(limits) for name in ("entry", "exit") if (limits := getattr(arguments, name))}
    return SectionOptions(method, tension_crack=crack, **chosen)


def crack_depth(text: str) -> float | str:
    """A depth, or "auto" to take it from c and φ."""
    return text if text == "auto" else not_negative(text)
