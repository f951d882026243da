"""Headscarp: slope stability on DEMs. The library's public names are in `headscarp.api`."""

from typing import Any


def classFactory(iface: Any) -> Any:  # noqa: N802 - QGIS calls it by this name
    """Give QGIS the plugin. The import waits until here, so that the library needs no QGIS."""
    from .plugin.entry import HeadscarpPlugin

    return HeadscarpPlugin(iface)
