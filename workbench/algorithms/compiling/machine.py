"""Makes machine code for this processor, and loads it."""

import ctypes
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite
import numpy as np
from llvmlite import binding

_ONE_AT_A_TIME = threading.RLock()
_ENGINES: list[object] = []
"""Each holds the memory of one kernel's code."""


@cache
def describe() -> str:
    """Code that was made where this differs may not run here."""
    processor = binding.get_host_cpu_name(), _features()
    return " ".join([llvmlite.__version__, binding.get_process_triple(), *processor])


def assemble(text: str, entry: str) -> bytes:
    """The name of the function to call, and on the next line an object file."""
    with _ONE_AT_A_TIME:
        module = binding.parse_assembly(text)
        for function in module.functions:  # LLVM would end the process for a missing one
            if function.is_declaration and function.name.startswith(("NRT_", "numba_")):
                raise TypeError(f"A kernel cannot use numba's {function.name}.")
        return entry.encode() + b"\n" + bytes(_target().emit_object(module))


def link(code: bytes, scalars: list[np.dtype[Any]]) -> Callable[..., int]:
    """It is called as numba calls its own: with places for an answer and a fault, for a status."""
    entry, _, object_file = code.partition(b"\n")
    with _ONE_AT_A_TIME:
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target())
        engine.add_object_file(binding.ObjectFileRef.from_data(object_file))
        engine.finalize_object()
        _ENGINES.append(engine)
        address = engine.get_function_address(entry.decode())
    places = ctypes.POINTER(ctypes.c_int64), ctypes.POINTER(ctypes.c_void_p)
    types = map(np.ctypeslib.as_ctypes_type, scalars)
    return ctypes.CFUNCTYPE(ctypes.c_int32, *places, *types)(address)


def _features() -> str:
    try:
        return str(binding.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell them on every system
        return ""


def _target() -> Any:
    """As numba sets it up."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(
        binding.get_host_cpu_name(),
        _features(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )
