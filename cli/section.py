"""`headscarp section`: solve a section file."""

from __future__ import annotations

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from typing import Any

from ..solver.analyses.inputs import checked_values
from ..solver.analyses.section_inputs import FAR, METHOD, SECTION_OPTIONS, section_options
from ..solver.atomic import together
from ..solver.errors import InputError
from ..solver.laws.features import counted_text
from ..solver.output.destinations import check_outputs
from ..solver.output.loading import section_loading
from ..solver.output.slice_table import slice_records, slice_text, write_slices_csv
from ..solver.output.summary import result_summary
from ..solver.output.wording import UNIT_NAMES, fs_text, qualifiers, result_rows
from ..solver.progress import portion
from ..solver.section.analysis import METHOD_LABELS, METHOD_NAMES, METHODS, analyse
from ..solver.section.model.description import Section
from ..solver.section.model.file import read_section, write_section
from ..solver.section.reverse import QUANTITIES, Answer, solve_for
from ..solver.section.slides.result import Result
from .console import note, print_json, print_table, progress_line, warn
from .options import add_inputs, given_values, option

# A section file has its own units, and may give a surface, which any choice of search would set aside.
_OPTIONS = [replace(own, unit="" if own.unit == "m" else own.unit, default=None) for own in SECTION_OPTIONS]


def configure(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("file", metavar="FILE", help="a section file; the options below override what it says")
    methods = f"{', '.join(METHODS)}, auto (the default) or all; may be repeated. {METHOD.tip}"
    parser.add_argument("--method", action="append", choices=(*METHOD_NAMES, "all"), metavar="NAME", help=methods)
    parser.epilog = "Example: headscarp section cut.json --method bishop --required-fs 1.3 --report cut.pdf"
    add_inputs(parser.add_argument_group("search and loading", "Lengths are in the file's own units."), _OPTIONS)
    reverse = parser.add_argument_group("a question in reverse")
    reverse.add_argument("--solve-for", choices=QUANTITIES, help="find the value of this that gives the target FS")
    reverse.add_argument("--target-fs", type=_positive, metavar="FS", help="1 by default")
    reverse.add_argument("--material", metavar="NAME", help="the material whose strength or depth changes")
    output = parser.add_argument_group("output", "Files show the first method's result.")
    output.add_argument("--json", action="store_true", help="print the results as JSON")
    output.add_argument("--slice-table", action="store_true", help="also print the critical slide's slices")
    output.add_argument("--plot", metavar="FILE", help="draw the section as .png, .svg or .pdf")
    output.add_argument("--trials", action="store_true", help="draw trial surfaces too, coloured by FS")
    output.add_argument("--exaggeration", type=_positive, default=1.0, metavar="N", help="stretch the picture upwards")
    output.add_argument("--report", metavar="FILE.pdf", help="write a report")
    output.add_argument("--dxf", metavar="FILE.dxf", help="write a drawing at true scale")
    output.add_argument("--csv", metavar="FILE.csv", help="write the table of slices")
    output.add_argument("--save", metavar="FILE.json", help="write the section file with these options in it")


def run(arguments: Namespace) -> None:
    """Solve the section by each method, write the files that were asked for, and print the results."""
    _check(arguments)
    options = section_options(checked_values(_OPTIONS, given_values(arguments, _OPTIONS), option), "auto", -FAR)
    section = options.apply(read_section(arguments.file))
    asked = arguments.method or ["auto"]
    methods = list(dict.fromkeys(method for name in asked for method in (METHODS if name == "all" else (name,))))
    results: dict[str, Result] = {}
    answers: dict[str, Answer] = {}
    with progress_line() as progress:
        for index, method in enumerate(methods):
            step = portion(progress, index / len(methods), (index + 1) / len(methods))
            result = analyse(section, method, slices=options.slices, trials=arguments.trials, progress=step)
            name = method if arguments.method else result.method
            results[name] = result
            if arguments.solve_for:
                target = arguments.target_fs or 1.0
                answers[name] = solve_for(
                    section, arguments.solve_for, target, arguments.material, method, step, slices=options.slices
                )
    _write_files(arguments, section, list(results.values()))
    note(section_loading(section))
    if arguments.json:
        records = {name: _record(arguments, result, answers.get(name)) for name, result in results.items()}
        print_json(
            {"name": section.name, "units": section.units, "loading": section_loading(section), "results": records}
        )
    else:
        _print_results(arguments, section, results, answers)


def _positive(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ArgumentTypeError(f"'{text}' is not a number above zero")
    return value


def _check(arguments: Namespace) -> None:
    if not arguments.solve_for and (arguments.target_fs or arguments.material):
        raise InputError("--target-fs and --material belong to --solve-for. Say what to solve for.")
    check_outputs((arguments.plot, arguments.report, arguments.dxf, arguments.csv, arguments.save), [arguments.file])
    if arguments.plot:
        from ..solver.output.figure import picture_kind

        picture_kind(arguments.plot)


@together()
def _write_files(arguments: Namespace, section: Section, results: list[Result]) -> None:
    """matplotlib takes longer to import than a section takes to solve, so it waits until a picture is wanted."""
    result, *others = results
    if arguments.plot:
        from ..solver.output.figure import save_figure

        save_figure(arguments.plot, section, result, exaggeration=arguments.exaggeration)
    if arguments.report:
        from ..solver.output.report import write_report

        sources = [("Section file", arguments.file)]
        write_report(
            arguments.report, section, result, others=others, sources=sources, exaggeration=arguments.exaggeration
        )
    if arguments.dxf:
        from ..solver.output.dxf import write_dxf

        write_dxf(arguments.dxf, section, result)
    if arguments.csv:
        write_slices_csv(arguments.csv, result, section.units)
    if arguments.save:
        write_section(section, arguments.save)


def _record(arguments: Namespace, result: Result, answer: Answer | None) -> dict[str, Any]:
    record = result_summary(result)
    if arguments.slice_table:
        record["slices"] = slice_records(result.critical)
    if answer is not None:
        record["solved_for"] = {
            "quantity": arguments.solve_for,
            "target_fs": arguments.target_fs or 1.0,
            "value": None if answer.value is None else float(answer.value),
            "status": answer.status,
            "notes": list(answer.notes),
            "result": answer.result and result_summary(answer.result),
        }
    return record


def _print_results(
    arguments: Namespace, section: Section, results: dict[str, Result], answers: dict[str, Answer]
) -> None:
    if section.name:
        print(section.name)
    print_table(result_rows(results.values(), section.units))
    counts = {name: counted_text(own.counted, own.uncounted) for name, own in results.items() if own.slides}
    alike = len(set(counts.values())) == 1
    for text in dict.fromkeys(text if alike else f"{METHOD_LABELS[name]}: {text}" for name, text in counts.items()):
        note(text)
    first, *others = results.values()
    common = [text for text in first.warnings if all(text in other.warnings for other in others)]
    warn(common)
    for name, result in results.items():
        label = METHOD_LABELS[result.method]
        warn((text for text in result.warnings if text not in common), label)
        if name in answers:
            found = answers[name].result or result
            answer = "; ".join([_answer_text(arguments, section, answers[name]), *qualifiers(found.basis)])
            print(f"{METHOD_LABELS[found.method]}: {answer}")
            for text in answers[name].notes:
                note(text)
            warn((text for text in found.warnings if text not in result.warnings), "at that value")
        if arguments.slice_table and result.critical:
            print(f"\nSlices by {label}")
            print_table(slice_text(result.critical, section.units))


def _answer_text(arguments: Namespace, section: Section, answer: Answer) -> str:
    units = UNIT_NAMES[section.units]
    named = {
        "cohesion": f"a cohesion of {{}} {units.stress}",
        "friction_angle": "a friction angle of {}°",
        "undrained_strength": f"an undrained strength of {{}} {units.stress}",
        "depth": f"a depth of {{}} {units.length}",
        "water_level": f"a rise of the water by {{}} {units.length}",
        "kh": "a kh of {}",
    }
    if answer.value is None:
        return answer.status
    target = fs_text(arguments.target_fs or 1.0)
    return f"{named[arguments.solve_for].format(f'{answer.value:.4g}')} gives FS {target}"
