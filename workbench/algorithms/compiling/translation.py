"""Has numba translate a kernel into LLVM's language, as a function of plain numbers."""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba.extending import intrinsic

from workbench.algorithms.compiling.kinds import Array, Kind

# A row's last pixels would else be taken one by one, which can take as long as all before them.
binding.set_option("", "-epilogue-vectorization-minimum-VF=4")
# Without its wrappers and its allocator, the code needs nothing of numba's when it runs.
_translated = numba.njit(
    error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True
)


def translate(
    function: Callable[..., Any], kinds: tuple[Kind, ...], pixelwise: bool
) -> tuple[str, str]:
    """The text, and the name of the function to call in it.

    A `pixelwise` function's answers go to the first argument, and it is given the others.
    """
    types: list[Any] = []
    lines = [f"v{n} = {_rebuilt(kind, types)}" for n, kind in enumerate(kinds)]
    if pixelwise:
        lines += _over_pixels(kinds)
    else:
        lines.append(f"answer = kernel({', '.join(f'v{n}' for n in range(len(kinds)))})")
        lines.append("return 0" if function.__annotations__["return"] is None else "return answer")
    names = {"kernel": _with_callees(function, pixelwise), "array": _array, "packed": _packed}
    heading = f"def entry({', '.join(f'a{n}' for n in range(len(types)))}):"
    exec("\n ".join([heading, *lines]), names)
    entry = _translated(names["entry"])
    entry.compile(numba.int64(*types))
    (compiled,) = entry.overloads.values()
    return entry.inspect_llvm(tuple(types)), compiled.fndesc.mangled_name


def _over_pixels(kinds: tuple[Kind, ...]) -> list[str]:
    rows, terms = [], []
    for n, kind in enumerate(kinds):
        if isinstance(kind, Array):
            rows.append(f"r{n} = packed(v{n}[y])")
            terms.append(f"r{n}[x]")
        elif isinstance(kind, tuple):  # `Stretched`
            rows.append(f"at = v{n}[1][y]; r{n}, s{n} = v{n}[0][at], v{n}[0][at + 1]")
            rows.append(f"share{n} = v{n}[2][y]")
            terms.append(f"r{n}[x] + share{n} * (s{n}[x] - r{n}[x])")
        else:
            terms.append(f"v{n}")
    pixels = f"for x in range(len(r0)): r0[x] = kernel({', '.join(terms[1:])})"
    return ["\n  ".join(["for y in range(len(v0)):", *rows, pixels]), "return 0"]


def _rebuilt(kind: Kind, types: list[Any]) -> str:
    """An expression that makes an argument of the numbers a0, a1... Adds theirs to `types`."""

    def take(type: Any) -> str:
        types.append(type)
        return f"a{len(types) - 1}"

    if isinstance(kind, Array):
        address = take(numba.types.CPointer(numba.from_dtype(kind.dtype)))
        shape = _rebuilt((int,) * kind.dimensions, types)
        strides = "None" if kind.packed else _rebuilt((int,) * kind.dimensions, types)
        return f"array({address}, {shape}, {strides})"
    if isinstance(kind, tuple):
        return f"({''.join(_rebuilt(part, types) + ',' for part in kind)})"
    return take(numba.from_dtype(np.dtype(kind)))


@intrinsic  # type: ignore[untyped-decorator]
def _array(typing: Any, address: Any, shape: Any, strides: Any) -> Any:
    """As `numba.carray`, which needs numba's allocator."""
    packed = strides == numba.types.none
    kind = numba.types.Array(address.dtype, len(shape), "C" if packed else "A")

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        sizes = [builder.extract_value(given[1], axis) for axis in range(kind.ndim)]
        item = context.get_abi_sizeof(context.get_data_type(kind.dtype))
        steps = [context.get_constant(numba.intp, item)]
        for size in sizes[:0:-1]:
            steps.insert(0, builder.mul(steps[0], size))
        array = context.make_array(kind)(context, builder)
        steps = steps if packed else given[2]
        context.populate_array(
            array, data=given[0], shape=sizes, strides=steps, itemsize=item, meminfo=None
        )
        return array._getvalue()

    return kind(address, shape, strides), build


@intrinsic  # type: ignore[untyped-decorator]
def _packed(typing: Any, row: Any) -> Any:
    """Says that a row has no gaps, so that a loop over it can take several pixels at once."""
    return row.copy(layout="C")(row), lambda context, builder, signature, given: given[0]


@cache
def _with_callees(function: FunctionType, single: bool = False) -> Any:
    """A copy for numba, in which the kernels that it calls are such copies too.

    If `single`, the numbers that it names or spells are float32, which halves the work.
    """
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if plain := getattr(names.get(name), "plain", None):
            names[name] = _with_callees(plain)
        elif single and isinstance(names.get(name), int | float):
            names[name] = np.float32(names[name])
    code = function.__code__
    if single:
        numbers = (np.float32(one) if type(one) in (int, float) else one for one in code.co_consts)
        code = code.replace(co_consts=tuple(numbers))
    return _translated(FunctionType(code, names, function.__name__))
