"""The direction of imports, and the lists that must follow the code."""

import ast
import configparser
import re
import runpy
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from headscarp.solver.analyses.catalogue import NAMES, declarations
from headscarp.solver.analyses.ground_inputs import GROUND, TERRAIN
from headscarp.solver.version import VERSION

ROOT = Path(__file__).resolve().parents[2]
PARTS = ("cli", "plugin", "solver", "ui")
QT = ("qgis", "PyQt5", "PyQt6", "osgeo", "matplotlib.pyplot")
FILE_ADAPTER = ("rasterio", "fiona", "headscarp.solver.gis.rasterio_adapter")
FORBIDDEN = {
    "solver": (*QT, "headscarp.ui", "headscarp.plugin", "headscarp.cli"),
    "cli": (*QT, "headscarp.ui", "headscarp.plugin"),
    "ui": ("PyQt5", "PyQt6", "matplotlib.pyplot", *FILE_ADAPTER, "headscarp.plugin", "headscarp.cli"),
    "plugin": ("PyQt5", "PyQt6", "matplotlib.pyplot", *FILE_ADAPTER, "headscarp.cli", "multiprocessing", "dask"),
}


def modules(*parts):
    return sorted(path for part in parts for path in (ROOT / part).rglob("*.py"))


def package_of(path):
    return ".".join(("headscarp", *path.parent.relative_to(ROOT).parts))


def imports(path):
    """Each name that a module imports, in full, and whether it was written as a relative import."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package_of(path))
            yield from ((f"{module}.{alias.name}", node.level > 0) for alias in node.names)


def within(name, packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


@pytest.mark.parametrize("part", PARTS)
def test_imports_run_from_plugin_to_ui_to_solver(part):
    found = [(path.name, name) for path in modules(part) for name, _ in imports(path) if within(name, FORBIDDEN[part])]
    assert modules(part)
    assert not found


def own_imports():
    """Each module's name, with those of the modules that it imports, also inside functions and for types alone."""
    paths = {f"{package_of(path)}.{path.stem}": path for path in modules(*PARTS)}
    found = {name: {own for own, _ in imports(path)} for name, path in paths.items()}
    return {name: (own | {each.rpartition(".")[0] for each in own}) & set(paths) for name, own in found.items()}


@pytest.mark.parametrize("depth", [2, 3, 4, 5])
def test_no_file_or_folder_lies_on_a_circle_of_imports(depth):
    def room(name):
        return ".".join(name.split(".")[:depth])

    graph = TopologicalSorter()
    for name, used in own_imports().items():
        graph.add(room(name), *{room(other) for other in used} - {room(name)})
    assert len(list(graph.static_order())) >= len(PARTS)


def test_the_solvers_packages_use_only_those_above_them_in_the_docs():
    table = (ROOT / "docs" / "architecture.md").read_text("utf-8").split("| package | job |")[1].split("\n\n")[0]
    order = re.findall(r"`(\w+)`", " ".join(row.split("|")[1] for row in table.splitlines()[1:]))
    assert set(order) >= {path.parent.name for path in ROOT.glob("solver/*/__init__.py")}
    for name, used in own_imports().items():
        if within(name, [f"headscarp.solver.{package}" for package in order]):
            below = order[order.index(name.split(".")[2]) + 1 :]
            assert not {other.split(".")[2] for other in used} & set(below), name


DOORS = ("cli", "plugin/processing", "plugin/region", "ui/region")
OWN_COMMANDS = (ROOT / "cli" / "section.py", ROOT / "cli" / "example.py")


def test_no_door_names_an_analysis_or_imports_what_it_computes_with():
    names = {spelling for name in NAMES for spelling in (name, name.replace("_", ""), name.replace("_", "-"))}
    for declaration in declarations():
        names |= {own.name for own in (*declaration.inputs, *declaration.outputs) if own not in (*TERRAIN, *GROUND)}
    shared = ("catalogue", "declaration", "ground_inputs", "inputs", "run")
    allowed = [f"headscarp.solver.analyses.{name}" for name in shared]
    computing = [
        f"headscarp.solver.{name}" for name in ("analyses", "region", "sweep", "section", "uncertainty", "lines")
    ]
    found = []
    for path in (path for path in modules(*DOORS) if path not in OWN_COMMANDS):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        texts = [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)]
        found += [(path.name, text) for text in texts if text in names]
        found += [
            (path.name, name) for name, _ in imports(path) if within(name, computing) and not within(name, allowed)
        ]
    # That is the stored key of a fact: whether a task cuts any sections.
    assert found == [("facts.py", "sections")]


def test_the_references_are_up_to_date():
    pages = runpy.run_path(str(ROOT / "scripts" / "processing_reference.py"))["pages"]()
    assert len(pages) == 2
    for page, text in pages.items():
        assert page.read_text(encoding="utf-8") == text, "run scripts/processing_reference.py"


def test_only_the_file_adapter_imports_rasterio():
    users = {path.name for path in modules("solver") for name, _ in imports(path) if within(name, FILE_ADAPTER)}
    assert users == {"rasterio_adapter.py"}


def test_the_runner_knows_no_slopes_and_the_main_job_no_regional_code():
    def own(*paths):
        return {name.split(".")[2] for path in paths for name, _ in imports(path) if within(name, ["headscarp.solver"])}

    assert own(*modules("solver/jobs")) <= {"arrays", "errors", "file_names", "gis", "jobs", "progress", "version"}
    assert not own(ROOT / "solver/lines.py", *modules("solver/uncertainty", "solver/study")) & {"region", "sweep"}


def test_own_imports_are_relative_so_that_the_folder_may_have_any_name():
    own = [
        (path, relative) for path in modules(*PARTS) for name, relative in imports(path) if within(name, ["headscarp"])
    ]
    assert own
    assert not [path for path, relative in own if not relative]


def test_the_source_is_python_3_9():
    for path in modules(*PARTS):
        ast.parse(path.read_text(encoding="utf-8"), str(path), feature_version=(3, 9))


def test_the_wheel_lists_every_package():
    listed = re.search(r"^packages = (\[.*?\])", (ROOT / "pyproject.toml").read_text(), re.DOTALL | re.MULTILINE)
    assert sorted(ast.literal_eval(listed[1])) == sorted({"headscarp", *map(package_of, modules(*PARTS))})


def test_every_package_has_its_init():
    assert not [path.parent for path in modules(*PARTS) if not (path.parent / "__init__.py").exists()]


def test_the_metadata_has_the_version_and_what_the_plugin_repository_asks_for():
    parser = configparser.ConfigParser(interpolation=None)
    parser.read(ROOT / "metadata.txt", encoding="utf-8")
    metadata = parser["general"]
    assert metadata["version"] == VERSION
    assert (metadata["qgisMinimumVersion"], metadata["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert metadata.getboolean("hasProcessingProvider")
    assert (ROOT / metadata["icon"]).is_file()


def test_links_in_the_docs_lead_to_files():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))]
    assert links
    assert not [(page.name, link) for page, link in links if not (page.parent / link).exists()]
