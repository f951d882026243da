"""Reads the command line, runs one command, and turns whatever goes wrong into one line and an exit status."""

from __future__ import annotations

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from ..solver.analyses.catalogue import NAMES, declared
from ..solver.errors import CancelledError, HeadscarpError, InputError
from ..solver.version import VERSION

OWN_COMMANDS = {
    "section": "Solve a section file",
    "example": "Make a synthetic valley, and analyse it",
}
"""Those that are no declared analysis. Each has a module of its name, with `configure(parser)` and `run(arguments)`."""

BAD_INPUT = 2
FAULT = 1
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def command_names() -> list[str]:
    """Every command."""
    return [*(name.replace("_", "-") for name in NAMES), *OWN_COMMANDS]


def build_parser(words: Sequence[str]) -> argparse.ArgumentParser:
    """The parser for the commands named in `words`, so that no other is imported. With none, it lists them all."""
    parser = _Parser(prog="headscarp", description="Slope stability on DEMs.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"headscarp {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", dest="command", required=True)
    named = [name for name in command_names() if name in words]
    for name in named or ([] if "--version" in words else command_names()):
        if name in OWN_COMMANDS:
            module = importlib.import_module(f".{name}", __package__)
            title, configure, run = OWN_COMMANDS[name], module.configure, module.run
        else:
            from . import analysis

            declaration = declared(name.replace("-", "_"))
            title = declaration.title
            configure, run = partial(analysis.configure, declaration), partial(analysis.run, declaration)
        command = commands.add_parser(name, help=title, description=f"{title}.", allow_abbrev=False)
        configure(command)
        command.set_defaults(run=run)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    """Run `headscarp` with these arguments, and give its exit status."""
    words = sys.argv[1:] if words is None else words
    _tolerate_narrow_encodings()
    try:
        arguments = _load_command(words[:1]).parse_args(words)
        arguments.run(arguments)
        sys.stdout.flush()
    except (KeyboardInterrupt, CancelledError):
        return _fail("The run was cancelled.", INTERRUPTED)
    except HeadscarpError as error:
        return _fail(str(error), BAD_INPUT)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Without this, Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAULT
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT)
    except Exception as error:
        if os.environ.get("HEADSCARP_TRACEBACK"):
            raise
        return _fail(f"Internal fault, {type(error).__name__}: {error}. HEADSCARP_TRACEBACK=1 shows where.", FAULT)
    return 0


def _load_command(words: Sequence[str]) -> argparse.ArgumentParser:
    """What is imported lives to the end, and searching it for garbage would take a twentieth of a short run."""
    if gc.get_freeze_count():
        return build_parser(words)
    gc.disable()
    try:
        return build_parser(words)
    finally:
        gc.freeze()
        gc.enable()


def _tolerate_narrow_encodings() -> None:
    """Messages hold φ and γ, which a Windows pipe's code page does not."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def _fail(message: str, status: int) -> int:
    print("headscarp:", " ".join(message.splitlines()), file=sys.stderr)
    return status
