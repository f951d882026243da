"""Gives an algorithm's outputs their styles."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingLayerPostProcessorInterface
from qgis.PyQt.QtXml import QDomDocument

_stylists: dict[str, _Stylist] = {}
"""By destination. QGIS keeps no Python reference to them, and they must outlive the run."""


class _Stylist(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: Any, _context: Any, _feedback: Any) -> None:
        apply_style(layer, self._style)


def apply_style(layer: Any, style: str) -> None:
    """Style a layer from the text of a .qml file."""
    document = QDomDocument()
    document.setContent(style)
    layer.importNamedStyle(document)
    layer.triggerRepaint()


def style_output(context: Any, destination: str, style: str) -> None:
    """Apply the style to the layer that Processing is to load."""
    if context.willLoadLayerOnCompletion(destination):
        _stylists[destination] = _Stylist(style)
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(_stylists[destination])
