import struct
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "update_translations.py"
SOURCE = "Factor of safety along lines"


def test_the_catalogue_holds_shown_strings_and_keeps_their_translations(tmp_path):
    def update():
        subprocess.run([sys.executable, SCRIPT, "de", "--folder", tmp_path], check=True)
        catalogue = ElementTree.parse(tmp_path / "headscarp_de.ts")
        return catalogue, {m.findtext("source"): m.find("translation") for m in catalogue.iter("message")}

    catalogue, translations = update()
    declared = {"Recharge", "Recharge, as a raster", "Its own, or else g", "Duration", "Low values", "Map the storm"}
    assert {*declared, "{count:,} cells were mapped.", "Give {name}."} <= set(translations)
    translations[SOURCE].text = "Standsicherheit"
    catalogue.write(tmp_path / "headscarp_de.ts")
    assert update()[1][SOURCE].text == "Standsicherheit"


def compiled(context, source, translation):
    """A .qm file of one message, as `lrelease` would write it."""

    def block(tag, content):
        return struct.pack(">BI", tag, len(content)) + content

    digest = 0
    for byte in source.encode():
        digest = (digest << 4) + byte
        digest = (digest ^ (digest & 0xF0000000) >> 24) & 0x0FFFFFFF
    message = block(3, translation.encode("utf-16-be")) + block(6, source.encode()) + block(7, context.encode()) + b"\1"
    magic = bytes.fromhex("3cb86418caef9c95cd211cbf60a1bddd")
    return magic + block(0x42, struct.pack(">II", digest, 0)) + block(0x69, message)


def test_a_translation_for_the_users_language_is_shown(qgis_app, provider, tmp_path):
    from headscarp.ui.translation import install_translator

    (tmp_path / "headscarp_de.qm").write_bytes(compiled("Headscarp", SOURCE, "Standsicherheit"))
    assert install_translator("fr", tmp_path) is None
    translator = install_translator("de_AT", tmp_path)
    shown = provider.algorithm("sections").displayName()
    qgis_app.removeTranslator(translator)
    assert (shown, provider.algorithm("sections").displayName()) == ("Standsicherheit", SOURCE)
