"""Deferred imports: when they load, and that no module asks more of a stand-in than it can do."""

import ast
import builtins
import importlib
import inspect
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import workbench
from workbench.lazy import Deferred, lazy_imports

ROOT = Path(workbench.__file__).parent.parent
SLOW = {"cv2", "fpdf", "imagecodecs", "numba", "PIL", "pydicom", "scipy", "skimage", "tifffile"}


def test_a_module_loads_at_its_first_use(tmp_path, monkeypatch):
    (tmp_path / "slow_module.py").write_text("SIZE = 3\ndef double(x): return 2 * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    usual, names = builtins.__import__, {"lazy_imports": lazy_imports}
    exec("with lazy_imports():\n import slow_module\n from slow_module import double as d", names)
    double = names["d"]
    assert list[double] and "slow_module" not in sys.modules
    assert (double(x=4), names["slow_module"].SIZE) == (8, 3)
    assert builtins.__import__ is usual
    del sys.modules["slow_module"]


def test_other_threads_import_as_usual_meanwhile():
    names = {}
    with ThreadPoolExecutor() as pool, lazy_imports():
        pool.submit(exec, "import ast", names).result()
    assert names["ast"] is ast


def test_the_window_is_imported_without_the_slow_libraries():
    program = (
        "import sys, workbench.gui.window.application\n"
        "from workbench.algorithms.registry import CLEANUPS, METHODS\n"
        "list(METHODS), list(CLEANUPS), print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert SLOW.intersection(loaded) == set()


def deferring_files():
    paths = sorted(ROOT.glob("workbench/**/*.py"))
    return [path for path in paths if "\nwith lazy_imports():" in path.read_text("utf-8")]


@pytest.mark.parametrize("path", deferring_files(), ids=lambda path: path.stem)
def test_a_stand_in_is_only_called_or_asked_for_attributes(path):
    name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    module = dict(vars(importlib.import_module(name)))
    targets = {key: one.__wrapped__ for key, one in module.items() if isinstance(one, Deferred)}
    # A function may also be handed on, to be called later.
    strict = {key for key, one in targets.items() if inspect.isclass(one) or not callable(one)}
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    allowed = {node.func for node in nodes if isinstance(node, ast.Call)}
    allowed |= {node.value for node in nodes if isinstance(node, ast.Attribute)}
    for node in nodes:
        if hint := getattr(node, "annotation", None) or getattr(node, "returns", None):
            allowed.update(ast.walk(hint))
    names = [node for node in nodes if isinstance(node, ast.Name) and node not in allowed]
    assert [f"{node.id}, line {node.lineno}" for node in names if node.id in strict] == []
