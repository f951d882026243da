"""Describes the public names of whichever Headscarp is on the path. As a script, it prints them as JSON."""

import argparse
import inspect
import json
import os


def library():
    """Each public name, with its arguments in order: their names, kinds, and whether they have defaults."""
    from headscarp import api

    def arguments(named):
        if not callable(named) or (isinstance(named, type) and issubclass(named, Exception)):
            return []
        return [
            [own.name, own.kind.name, _default(own.default)] for own in inspect.signature(named).parameters.values()
        ]

    return {name: arguments(getattr(api, name)) for name in api.__all__}


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if value is None or isinstance(value, (str, int, float, tuple)) else "an object"


def commands():
    """Each command's options: how many values each takes, its words, and whether it is required or repeated."""
    from headscarp.cli.main import build_parser

    def subcommands(*words):
        return next(own.choices for own in build_parser(words)._actions if own.dest == "command")

    return {
        name: {
            (own.option_strings or [own.dest])[-1]: {
                "values": own.nargs,
                "words": own.choices and list(own.choices),
                "required": own.required,
                "repeated": isinstance(own, argparse._AppendAction),
            }
            for own in subcommands(name)[name]._actions
        }
        for name in subcommands()
    }


def algorithms(provider):
    """Each algorithm's parameters and outputs."""

    def parameter(own):
        default = own.defaultValue()
        return {
            "type": own.type(),
            "default": None if default is None or str(default) == "NULL" else default,
            "optional": bool(own.flags() & type(own).Flag.FlagOptional),
            **({"words": own.options(), "several": own.allowMultiple()} if own.type() == "enum" else {}),
            **({"whole": own.dataType() == type(own).Type.Integer} if own.type() == "number" else {}),
            **({"columns": len(own.headers())} if own.type() == "matrix" else {}),
        }

    return {
        algorithm.id(): {
            "parameters": {own.name(): parameter(own) for own in algorithm.parameterDefinitions()},
            "outputs": {own.name(): own.type() for own in algorithm.outputDefinitions()},
        }
        for algorithm in provider.algorithms()
    }


if __name__ == "__main__":
    from qgis.core import QgsApplication

    from headscarp.plugin.processing.provider import HeadscarpProvider

    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application, provider = QgsApplication([], False), HeadscarpProvider()
    application.processingRegistry().addProvider(provider)
    print(json.dumps({"library": library(), "commands": commands(), "algorithms": algorithms(provider)}), flush=True)
    os._exit(0)
