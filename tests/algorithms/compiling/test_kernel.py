import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import workbench
from workbench.algorithms.compiling import aligned, announcing, kernel, pixelwise, store
from workbench.algorithms.compiling.memory import address_of

PROGRAM = """
import sys, numpy
from workbench.algorithms.compiling import kernel

@kernel
def total(values: numpy.ndarray) -> int:
    found = 0
    for value in values:
        found += {factor} * value
    return found

print(total(numpy.arange(5)), "numba" in sys.modules)
"""


@pytest.fixture(autouse=True)
def own_store(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "kernels"))
    monkeypatch.setenv("PYTHONPATH", str(Path(workbench.__file__).parents[1]))


def test_code_is_loaded_without_numba_until_it_is_changed_or_damaged(tmp_path):
    def run(factor):
        (tmp_path / "program.py").write_text(PROGRAM.format(factor=factor))
        return subprocess.check_output([sys.executable, tmp_path / "program.py"], text=True).split()

    assert run(1) == ["10", "True"]
    assert run(1) == ["10", "False"]
    (stored,) = (tmp_path / "kernels").iterdir()
    stored.write_bytes(stored.read_bytes()[:-40])
    assert run(1) == ["10", "True"]
    assert run(2) == ["20", "True"]


def test_a_kernel_takes_views_tuples_and_numbers_and_says_when_it_is_compiled():
    @kernel
    def add(target: np.ndarray, terms: tuple, step: int) -> None:
        source, (factor, wanted) = terms
        for y in range(0, len(target), step):
            for x in range(target.shape[1]):
                target[y, x] += factor * source[y, x] * wanted

    source, target, waits = np.arange(24, dtype=np.uint8).reshape(4, 6), np.zeros((6, 8)), []
    with announcing(lambda: waits.append(1)):
        for _ in range(2):
            add(target[:, ::-2], (source.T, (np.float32(0.25), True)), 1)
        with pytest.raises(ValueError, match="add refused"):
            add(target[:, ::-2], (source.T, (np.float32(0.25), True)), 0)
    assert np.array_equal(target[:, ::-2], source.T / 2)
    assert not target[:, ::2].any()
    assert waits == [1]


def test_a_formula_works_on_any_part_of_an_image_and_refuses_unequal_shapes():
    @pixelwise
    def capped(value: float, wanted: bool, most: float) -> float:
        return min(value / 2, most) if wanted else 0

    values = np.random.default_rng(0).normal(0, 9, (70, 50)).astype(np.float32)
    for part in (values, values[3:40, 5:], values.T, values[::2, ::3], values[:1, :1]):
        assert np.array_equal(capped(part, part > -4, 3), np.minimum(part / 2, 3) * (part > -4))
    with pytest.raises(ValueError, match="unpack"):
        capped(values, values[1:] > 0, 3)


def test_an_install_that_cannot_be_written_to_keeps_its_code_with_the_user(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "user"))
    (tmp_path / "__pycache__").touch()  # a file, so that not even root can make the folder
    function = eval(compile("lambda: 0", tmp_path / "module.py", "eval"))
    store.write(function, "one.kernel", b"code")
    assert store.read(function, "one.kernel") == b"code"
    assert list((tmp_path / "user").rglob("one.kernel"))


def test_addresses_are_numpys_and_aligned_arrays_start_a_line():
    for array in (np.zeros((3, 4)), np.zeros((9, 9), bool)[2:, ::-1], np.zeros(0)):
        assert address_of(array) == array.ctypes.data
    assert aligned((3, 50), 7).ravel()[7:].ctypes.data % 64 == 0
