"""A field of a QGIS layer, for each of the solver's kinds of value."""

from __future__ import annotations

from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

# QGIS 3.38 began to take a QMetaType, and to warn of a QVariant.
_TYPES = (
    {"str": QMetaType.Type.QString, "int": QMetaType.Type.LongLong, "float": QMetaType.Type.Double}
    if Qgis.QGIS_VERSION_INT >= 33800
    else {"str": QVariant.String, "int": QVariant.LongLong, "float": QVariant.Double}
)


def new_field(name: str, kind: str) -> QgsField:
    """A field for "str", "int" or "float"."""
    return QgsField(name, _TYPES[kind])
