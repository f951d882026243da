"""Translation of shown text. It needs Qt's core alone, so the plugin's entry and `qgis_process` can use it."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QCoreApplication, QLocale, QTranslator

CONTEXT = "Headscarp"
FOLDER = Path(__file__).parents[1] / "i18n"


def tr(text: str) -> str:
    """Translate a shown string. Give it a literal, and fill in values afterwards with `format`."""
    return QCoreApplication.translate(CONTEXT, text)


def install_translator(locale: str, folder: Path = FOLDER) -> QTranslator | None:
    """Use headscarp_<language>.qm, if there is one. Pass the result to `QCoreApplication.removeTranslator` to undo."""
    translator = QTranslator()
    if not translator.load(QLocale(locale), "headscarp", "_", str(folder)):
        return None
    QCoreApplication.installTranslator(translator)
    return translator
