"""What a user does in QGIS and in the dock, each in a few gestures."""

import re

from computer import until
from saved import SavedProject

DOCK = "Headscarp"
_LABELS = {
    "unit_weight": "Unit weight γ",
    "cohesion": "Cohesion c′",
    "friction_angle": "Friction angle φ′",
    "dip": "Dip",
    "dip_direction": "Dip direction",
}
_FINAL_FS = re.compile(r"^FS (\d+\.\d+)$")


def start(user, *layers):
    """Start QGIS, and add these layers. If there are any, open the dock."""
    user.computer.start_qgis()
    for path in layers:
        add_layer(user, path)
    if layers:
        open_dock(user)


def quit_qgis(user):
    """Quit, which must ask no question."""
    user.click("menu", "Project")
    user.click_last("menu", "Exit QGIS")
    user.computer.await_exit()


def add_layer(user, path):
    user.menu("Layer", "Add Layer", "Add Raster Layer" if path.suffix == ".tif" else "Add Vector Layer")
    user.type(re.compile("^Full path to the file"), path)
    user.click("button", "Add")
    user.click("button", "Close", within=re.compile("^Data Source Manager"))
    user.see("item", path.stem, within="Layers")


def give_file(user, path):
    """Answer a dialog that asks for a file."""
    user.type("File name", path, then="Return")
    user.see_no("field", "File name")


def open_project(user, path):
    user.menu("Project", "Open")
    give_file(user, path)


def save(user, path):
    """Save the project, and give what is then on the disk."""
    before = path.stat().st_mtime_ns if path.exists() else None
    user.menu("Project", "Save")
    if before is None:
        give_file(user, path)
    until(lambda: path.exists() and path.stat().st_mtime_ns != before, "the project's file")
    user.see("window", re.compile(f"^{path.stem} "))
    return SavedProject(path)


def open_dock(user):
    user.menu("Plugins", "Headscarp", "Slope Stability")
    user.see("dock", DOCK)
    user.click("button", "Zoom Full", within="Map Navigation Toolbar")


def turn_to(user, page):
    user.click("tab", page, within=DOCK)


def confirm(user, dialog):
    user.click("button", "OK", within=dialog)
    user.see_no("dialog", dialog)


def type_values(user, within, values):
    """Type a material's values, given by their keys in a ground model's file."""
    for key, value in values.items():
        user.type(_LABELS[key], value, within)


def type_depths(user, rock, water):
    user.type("Depth", rock, within="row 2")
    user.choose("How the groundwater is known", "Water table at a depth")
    user.type("Depth", water, within="Water")


def draw(user, line):
    turn_to(user, "Sections")
    user.click("button", "Draw", within=DOCK)
    user.drag_on_map(*line)


def shown_fs(user):
    """The current section's FS on the page, once it is final."""
    user.see("label", _FINAL_FS, within=DOCK)
    user.await_tasks()
    return float(_FINAL_FS.search(user.see("label", _FINAL_FS, within=DOCK)["text"])[1])


def export(user, button, entry, path):
    user.click("button", button, within=DOCK)
    user.menu(entry)
    give_file(user, path)
    until(path.exists, path.name)
    user.await_tasks()
    return path
