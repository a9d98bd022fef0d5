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


@cache
def describe() -> str:
    """Code that was made where this differs may not run here."""
    processor = binding.get_host_cpu_name(), _features()
    return " ".join([llvmlite.__version__, binding.get_process_triple(), *processor])


def assemble(text: str, entry: str, name: str) -> bytes:
    """An object file that holds the function `entry`, under another `name`, and shows no other."""
    with _ONE_AT_A_TIME:
        module = binding.parse_assembly(text)
        for value in (*module.functions, *module.global_variables):
            if value.name == entry:
                value.name = name
            elif not value.is_declaration:
                value.linkage = "internal"
            elif value.name.startswith(("NRT_", "numba_")):  # LLVM would end the process for it
                raise TypeError(f"A kernel cannot use numba's {value.name}.")
        return bytes(_target().emit_object(module))


def link(code: bytes, name: str, scalars: list[np.dtype[Any]]) -> Callable[..., int]:
    """It is called as numba calls its own: with places for an answer and a fault, for a status."""
    with _ONE_AT_A_TIME:
        engine = _engine()
        if not engine.get_function_address(name):  # another thread may have been quicker
            engine.add_object_file(binding.ObjectFileRef.from_data(code))
            engine.finalize_object()
        address = engine.get_function_address(name)
    places = ctypes.POINTER(ctypes.c_int64), ctypes.POINTER(ctypes.c_void_p)
    types = map(np.ctypeslib.as_ctypes_type, scalars)
    return ctypes.CFUNCTYPE(ctypes.c_int32, *places, *types)(address)


@cache
def _engine() -> Any:
    return binding.create_mcjit_compiler(binding.parse_assembly(""), _target())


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
