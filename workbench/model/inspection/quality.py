"""Where the operator measured an image's quality, and what they saw."""

from typing import Annotated

from pydantic import Field

from workbench.algorithms.parameters import Parameters

WIRE_DIAMETERS = (
    *(3.2, 2.5, 2.0, 1.6, 1.25, 1.0, 0.8, 0.63, 0.5, 0.4),
    *(0.32, 0.25, 0.2, 0.16, 0.125, 0.1, 0.08, 0.063, 0.05),
)
"""In millimetres, of the single wires W1 to W19."""


class QualityChecks(Parameters):
    duplex: tuple[float, float, float, float] | None = None
    """A line across the duplex-wire gauge: x and y of either end."""
    snr: tuple[int, int, int, int] | None = None
    """An even area: x, y, width and height."""
    wire: Annotated[int, Field(ge=1, le=len(WIRE_DIAMETERS))] | None = None
    """The thinnest single wire that was seen."""


def wire_text(number: int) -> str:
    return f"W{number} ({WIRE_DIAMETERS[number - 1]:g} mm)"
