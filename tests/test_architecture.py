import ast
import re
import socket
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import routeplan

PACKAGE = Path(routeplan.__file__).parent
BASE = {
    "cache",
    "durations",
    "errors",
    "files",
    "names",
    "progress",
    "services",
    "version",
    "workers",
}
# Data flows down this list, so a part imports only those above it.
PLANNING = [
    "roads", "scenario", "hazard", "demand", "evacuation", "routing", "traffic", "construction",
    "assembly",
]  # fmt: skip
# What each part may import, beyond itself and the base.
MAY_IMPORT = {
    **{name: set() for name in BASE},
    **{name: {"graphs", "robust", "plan", *PLANNING[:n]} for n, name in enumerate(PLANNING)},
    "graphs": set(),
    "robust": {"graphs"},
    "roads": {"graphs"},
    "plan": set(),
    "scenario": {"graphs", "roads"},
    "simulation": {"plan", "roads"},  # for the table of road classes
    "report": {"plan", "simulation"},
    "api": {"plan", "report", *PLANNING},
    "batch": {"api", "plan", "report", "scenario"},
    "study": {"api", "batch", "graphs", "plan", "report", *PLANNING},
    "cli": {"study", "api", "batch", "graphs", "plan", "report", "scenario", "simulation"},
    "__main__": {"cli"},
    "__init__": {"api", "robust", "scenario", "simulation"},
}


def part(module):
    return module.split(".")[0]


def modules():
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        yield ".".join(parts).removesuffix(".__init__"), ast.parse(path.read_text("utf-8"))


def imports():
    """Each module's imports from the package, those inside functions too."""
    trees = dict(modules())
    for module, tree in trees.items():
        found = set()
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                for alias in node.names:
                    whole = f"{node.module}.{alias.name}"
                    found.add(whole if whole.removeprefix("routeplan.") in trees else node.module)
        own = {name for name in found if name.split(".")[0] == "routeplan"}
        yield module, {name.partition(".")[2] or "__init__" for name in own}


def test_imports_run_one_way_between_the_parts():
    wrong = [
        (module, other)
        for module, others in imports()
        for other in others
        if part(other) not in BASE | MAY_IMPORT[part(module)] | {part(module)}
    ]
    assert wrong == []


def test_construction_and_routing_use_only_the_solvers_interfaces():
    used = {
        other
        for module, others in imports()
        for other in others
        if part(module) in ("construction", "routing") and part(other) == "robust"
    }
    assert used == {"robust", "robust.two_stage"}


def test_no_modules_import_each_other_in_a_circle():
    graph = dict(imports())
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_a_plain_install_has_every_library_that_is_imported():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    declared = {re.match(r"\w+", line)[0] for line in project["project"]["dependencies"]}
    declared |= {"charset_normalizer", "markupsafe"}  # declared with a hyphen; part of Jinja
    of_extras = {"distributed", "sumo", "uxsim"}
    imported = set()
    for _, tree in modules():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                imported |= {part(alias.name) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(part(node.module))
    assert imported - sys.stdlib_module_names - declared - of_extras == {"routeplan"}


def test_every_public_name_can_be_imported():
    assert all(hasattr(routeplan, name) for name in routeplan.__all__)
    with pytest.raises(AttributeError):
        routeplan.no_such_name  # noqa: B018


def test_importing_the_package_loads_no_heavy_library():
    program = "import sys, routeplan; print({'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


def test_the_suite_refuses_other_hosts():
    # Numeric only, so that nothing is looked up even if the guard were gone.
    with pytest.raises(PermissionError, match="may not contact"):
        socket.getaddrinfo("routeplan.invalid", 443, flags=socket.AI_NUMERICHOST)
