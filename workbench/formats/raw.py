"""The size and pixel type of a headerless detector dump, which `readers.dump` reads."""

from typing import Literal

from workbench.algorithms.parameters import Parameters, parameter


class RawLayout(Parameters):
    """What a dump does not say of itself."""

    width: int = parameter(1024, "Pixels in a row", low=1, high=10**7)
    height: int = parameter(1024, "Rows in a frame", low=1, high=10**7)
    type: Literal["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"] = (
        parameter("uint16", "The type of one pixel")
    )
    byte_order: Literal["little", "big"] = parameter("little", "Which end of a value comes first")
    offset: int = parameter(0, "Bytes to skip before the first pixel", low=0, unit="bytes")
