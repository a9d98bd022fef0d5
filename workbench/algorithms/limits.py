"""The operator's own limits on indications."""

from workbench.algorithms.parameters import Parameters, parameter


class Limits(Parameters):
    """Sizes are in millimetres where the image is calibrated, and in pixels otherwise."""

    length: float | None = parameter(None, "Greatest length of any indication", low=0)
    diameter: float | None = parameter(None, "Greatest diameter of a rounded indication", low=0)
    count: int | None = parameter(None, "Greatest number of indications", low=0)
    area_share: float | None = parameter(
        None, "Greatest share of area marked within the span", low=0, high=100, unit="%"
    )
    span: float | None = parameter(
        None, "Length of weld over which the share is taken; all of it if not set", low=0
    )
