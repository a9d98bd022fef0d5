"""What the program imports must come with a plain install, and not only with the tests' tools."""

import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
OPTIONAL = {"distributed", "_typeshed"}  # the cluster extra, and type checkers alone


def installed_with(requirements, found):
    for requirement in map(Requirement, requirements):
        name, marker = canonicalize_name(requirement.name), requirement.marker
        if name not in found and (marker is None or marker.evaluate({"extra": ""})):
            found.add(name)
            installed_with(metadata.requires(name) or (), found)
    return found


def test_every_import_is_a_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    brought, owners = (
        installed_with(project["dependencies"], set()),
        metadata.packages_distributions(),
    )
    source = "\n".join(path.read_text("utf-8") for path in (ROOT / "workbench").rglob("*.py"))
    lines = re.findall(r"^ *(?:import (\w+)[\w. ]*$|from (\w+)[\w.]* import )", source, re.M)
    imported = {plain or named for plain, named in lines} - sys.stdlib_module_names
    lacking = {
        module
        for module in imported - OPTIONAL - {"workbench"}
        if not brought & set(map(canonicalize_name, owners.get(module, ())))
    }
    assert "numpy" in imported and not lacking
