"""Journeys: whole jobs, done in QGIS from outside its process, with a real mouse and keyboard.

How they work
    Each journey gets an X screen of its own, with a window manager, and a new QGIS profile that holds the built ZIP
    (computer.py). The QGIS is the one that goes with pytest's Python. Every click and key comes from xdotool.

    A target is named as a user would name it: by its role, and by its text, label, tooltip or accessible name.
    locator.py, inside QGIS, says where it is. The locator only reads, and keeps no widget. Python's garbage is
    collected before each click, so what a long-lived QGIS would lose is lost at once.

    Nothing waits for a fixed time. A gesture waits until its target is enabled, uncovered and still, and then until
    QGIS has taken it. A Python error in QGIS, a Python warning from the plugin, or a crash on quitting fails the
    journey.

    A journey is judged by what is left on the disk: the project and its layers (saved.py), and exported files.

    A failure names a screenshot, and a list of every target that was on the screen.

To add one
    Write a test that takes `user`, make its data in sites.py, and use the steps in steps.py. A new step is a few
    gestures:

        user.click("tab", "Ground")
        user.type("Cohesion", "12", within="clay")
        user.choose("How the groundwater is known", "Dry")

    The roles are button, check, choice, field, group, label, text, list, item, menu, tab, map, dock, dialog and window.
    A name is the whole text, in any case and without its "&", "…" or shortcut, or else a regular expression. `within`
    names what holds the target: a dialog, a dock, a group, or a table's column or row ("row 2", or its first cell).
    If a target has no name, give it an accessible name in the product. Each journey costs a start of QGIS, so
    lengthen one before adding another.
"""

import html
import re

from computer import until


def plain(name):
    """The first line of a name, without markup, mnemonics, a shortcut or a trailing mark."""
    name = html.unescape(re.sub(r"<[^>]+>", "", name.replace("<br>", "\n"))).strip()
    return re.split(r"[\n\t]", re.sub(r"&(\S)", r"\1", name))[0].rstrip(" .…:")


def is_among(wanted, names):
    if isinstance(wanted, re.Pattern):
        return any(wanted.search(plain(name)) for name in names)
    return plain(wanted).casefold() in (plain(name).casefold() for name in names)


class User:
    def __init__(self, computer):
        self.computer = computer
        self.home = computer.home
        self.last_seen = []

    def look(self, role, name=None, within=()):
        """All such things that are on the screen now, or could be scrolled to."""
        holders = within if isinstance(within, tuple) else (within,)
        self.last_seen = self.computer.ask("things")
        return [
            thing
            for thing in self.last_seen
            if thing["role"] == role
            and (name is None or is_among(name, thing["names"]))
            and all(is_among(holder, thing["within"]) for holder in holders)
        ]

    def see(self, role, name=None, within=()):
        return until(lambda: self.look(role, name, within), f"the {role} {name!r}")[0]

    def see_no(self, role, name=None, within=()):
        until(lambda: not self.look(role, name, within), f"the {role} {name!r} to go")

    def await_tasks(self):
        until(lambda: not self.computer.ask("state")["tasks"], "QGIS's tasks to end")

    def reach(self, role, name=None, within=()):
        """Bring the pointer up to the one such thing, once it is enabled, uncovered and still."""
        last = None

        def reached():
            nonlocal last
            found = [thing for thing in self.look(role, name, within) if thing["enabled"]]
            before, last = last, found[0]["box"] if len(found) == 1 else None
            if last is None:
                return None
            if found[0]["wheel"]:
                x, y, button = found[0]["wheel"]
                self._gesture("mousemove", x, y, "click", button, clicks=1)
            elif found[0]["point"] and last == before:
                return found[0]
            else:
                # Qt takes two clicks for a double click unless the pointer has moved between them.
                x, y, width, height = last
                self.computer.xdotool("mousemove", max(x + width // 2 + min(8, width // 3), 0), max(y + height // 2, 0))
            return None

        self.computer.ask("collect")
        return until(reached, f"one {role} {name!r} within {within!r} that can be clicked")

    def click(self, role, name=None, within=(), holding=None):
        x, y = self.reach(role, name, within)["point"]
        down, up = (("keydown", holding), ("keyup", holding)) if holding else ((), ())
        self._gesture("mousemove", x, y, *down, "click", "--delay", 0, 1, *up, clicks=1)

    def click_last(self, role, name):
        """Click something that ends QGIS, which will not say that it has taken the click."""
        self.computer.xdotool("mousemove", *self.reach(role, name)["point"], "click", 1)

    def menu(self, *entries):
        for entry in entries:
            self.click("menu", entry)

    def choose(self, name, option, within=()):
        self.click("choice", name, within)
        until(lambda: not self.look("choice", name, within), f"the list {name!r} to open")
        # Qt ignores a click that soon follows the one that opened a list, unless the pointer has moved.
        self.computer.xdotool("mousemove_relative", 15, 0)
        self.click("item", option)

    def type(self, name, text, within=(), then="Tab"):
        """Replace a field's text."""
        self.click("field", name, within)
        until(lambda: any(field["focus"] for field in self.look("field", name, within)), f"the focus in {name!r}")
        self.press("ctrl+a")
        self.computer.xdotool("type", "--delay", 2, "--", text)
        # The field may have a new name by now.
        until(lambda: self.computer.ask("state")["typed"] == str(text), f"{text} in {name!r}")
        self.press(then)

    def press(self, keys):
        self._gesture("key", keys, keys=len(keys.split("+")))

    def drag_on_map(self, start, end):
        """Drag between two places, in the map's coordinates. Keep them clear of its top, where messages come."""
        canvas = self.reach("map")
        (left, top, width, height), (west, south, east, north) = canvas["box"], canvas["extent"]
        assert all(west < x < east and south < y < north for x, y in (start, end)), f"The map shows {canvas['extent']}"

        def move(share):
            x, y = (one + share * (other - one) for one, other in zip(start, end))
            across, down = (x - west) / (east - west), (north - y) / (north - south)
            return "mousemove", round(left + across * width), round(top + down * height)

        self._gesture(*move(0), "mousedown", 1, *move(0.3), *move(0.7), *move(1), "mouseup", 1, clicks=1)

    def _gesture(self, *words, keys=0, clicks=0):
        before = self.computer.ask("state")
        self.computer.xdotool(*words)

        def taken():
            state = self.computer.ask("state")
            return state["keys"] >= before["keys"] + keys and state["clicks"] >= before["clicks"] + clicks

        until(taken, f"QGIS to take {words}")
