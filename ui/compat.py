"""What differs between the supported versions of Qt and matplotlib."""

from __future__ import annotations

from qgis.PyQt.QtGui import QPalette
from qgis.PyQt.QtWidgets import QWidget

from .translation import tr

try:
    from qgis.PyQt.QtGui import QUndoCommand, QUndoStack
except ImportError:
    from qgis.PyQt.QtWidgets import QUndoCommand, QUndoStack

# matplotlib takes the binding that is already loaded, so Qt must be imported first.
try:
    from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg as FigureCanvas
except ImportError:
    from matplotlib.backends.backend_qt5agg import FigureCanvasQTAgg as FigureCanvas

__all__ = ["FigureCanvas", "QUndoCommand", "QUndoStack", "is_dark", "tr"]


def is_dark(widget: QWidget) -> bool:
    """Whether the widget lies in a dark theme. QGIS's themes are style sheets, which reach a palette on polishing."""
    window = widget.window()
    window.ensurePolished()
    return window.palette().color(QPalette.ColorRole.WindowText).lightness() > 128
