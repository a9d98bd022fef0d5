"""The operator's own limits on indications."""

from dataclasses import dataclass

from workbench.algorithms.arrays import Mask
from workbench.algorithms.measure.area_share import densest_stretch
from workbench.algorithms.measure.indications import ROUNDING, Indications
from workbench.algorithms.parameters import Parameters, parameter


class Limits(Parameters):
    """Sizes are in millimetres where the image is calibrated, and in pixels otherwise."""

    length: float | None = parameter(None, "Greatest length of any indication", low=0)
    rounded_length: float | None = parameter(
        None, "Greatest dimension of a rounded indication, in any direction", low=0
    )
    diameter: float | None = parameter(
        None, "Greatest diameter of the disc with the area of a rounded indication", low=0
    )
    count: int | None = parameter(None, "Greatest number of indications", low=0)
    area_share: float | None = parameter(
        None, "Greatest share of area marked within the span", low=0, high=100, unit="%"
    )
    span: float | None = parameter(
        None, "Length of weld over which the share is taken; all of it if not set", low=0
    )

    @property
    def any_set(self) -> bool:
        return any(value is not None for name, value in self if name != "span")


@dataclass(frozen=True, eq=False)
class Check:
    """What exceeds the limits."""

    exceeding: dict[str, Mask]
    """Which indications exceed each limit, by the limit's name. None alone exceeds the count."""
    greatest: dict[str, float]
    """The greatest value found for each limit that is set, by its field's name."""
    breaches: dict[str, str]
    """A sentence for each limit that is exceeded, by its field's name."""


def check_limits(
    limits: Limits, indications: Indications, kept: Mask, inside: Mask | None = None
) -> Check:
    """Hold the `kept` indications against the limits. `inside` is the weld, if not the image."""
    check, unit = Check({}, {}, {}), indications.unit
    rounded = kept & ~indications.linear
    for name, sizes, among, kind, more in (
        ("length", indications.length, kept, "indication", "longer"),
        ("rounded_length", indications.length, rounded, "rounded indication", "longer"),
        ("diameter", indications.diameter, rounded, "rounded indication", "wider"),
    ):
        if (limit := getattr(limits, name)) is None:
            continue
        greatest = check.greatest[name] = float(sizes[among].max(initial=0))
        over = check.exceeding[name.replace("_", " ")] = among & (sizes > limit * ROUNDING)
        if over.any():
            check.breaches[name] = (
                f"{_counted(int(over.sum()), kind)} {more} than {limit:g} {unit}, "
                f"up to {_beyond(greatest, limit)} {unit}."
            )
    if limits.count is not None:
        count = check.greatest["count"] = int(kept.sum())
        if count > limits.count:
            check.breaches["count"] = (
                f"{_counted(count, 'indication')} listed; the limit is {limits.count:,}."
            )
    if limits.area_share is not None:
        limit = limits.area_share
        share, over = densest_stretch(indications, kept, inside, limits.span, limit / 100)
        check.greatest["area_share"], check.exceeding["area share"] = 100 * share, over
        if over.any():
            where = f"within {limits.span:g} {unit} of weld" if limits.span else "in all"
            check.breaches["area_share"] = (
                f"{_beyond(100 * share, limit)} % of the area is marked {where}; "
                f"the limit is {limit:g} %."
            )
    return check


def _counted(count: int, noun: str) -> str:
    return f"1 {noun} is" if count == 1 else f"{count:,} {noun}s are"


def _beyond(value: float, limit: float) -> str:
    """A value with enough digits to be seen to exceed the limit."""
    digits = next((n for n in range(3, 12) if float(f"{value:.{n}g}") > limit), 12)
    return f"{value:.{max(digits, len(str(int(value))))}g}"
