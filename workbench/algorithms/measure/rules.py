"""An acceptance rule, in the form that the common codes share. The numbers are the operator's."""

from collections.abc import Mapping
from typing import Literal, Self, TypeAlias

from pydantic import Field, model_validator

from workbench.algorithms.parameters import Parameters, canonical_key

Measure: TypeAlias = Literal["length", "sum", "count", "area_share", "diameter"]
MEASURES: dict[Measure, str] = {
    "length": "greatest length",
    "sum": "sum of lengths",
    "count": "count",
    "area_share": "share of area",
    "diameter": "equal-area diameter",
}
SHAPES = ("all", "rounded", "linear")


class Rule(Parameters):
    """Sizes are millimetres. Where a size and a multiple of the thickness are both given, the
    smaller holds."""

    name: str = ""
    applies_to: str = "all"
    """One of `SHAPES`, or a type."""
    ignore_below: float | None = Field(default=None, ge=0)
    join: float | None = Field(default=None, gt=0)
    """Neighbours count as one if their gap is under this many times the `join_by` one's length."""
    join_by: Literal["smaller", "longer"] = "smaller"
    measure: Measure = "length"
    within: float | None = Field(default=None, gt=0)
    """Any stretch of the weld of this length; or else all of it."""
    within_t: float | None = Field(default=None, gt=0)
    limit: float | None = Field(default=None, ge=0)
    limit_t: float | None = Field(default=None, ge=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.limit is None and self.limit_t is None:
            raise ValueError("it needs a limit")
        if self.limit_t is not None and not self.is_length:
            raise ValueError(f"a {MEASURES[self.measure]} cannot be a multiple of the thickness")
        if self.is_single and (self.within or self.within_t):
            raise ValueError(f"the {MEASURES[self.measure]} is not taken within a stretch")
        return self

    @classmethod
    def parse(cls, values: Mapping[str, object], owner: str) -> Self:
        """The operator's own words keep their letter case."""
        own = {canonical_key(key): value for key, value in values.items()}
        words: dict[str, str] = {
            key: str(own.pop(key)).strip() for key in ("name", "applies_to") if key in own
        }
        if words.get("applies_to", "").lower() in ("", *SHAPES):
            words["applies_to"] = words.get("applies_to", "").lower() or "all"
        return super().parse(own, owner).model_copy(update=words)

    @property
    def is_length(self) -> bool:
        return self.measure in ("length", "sum", "diameter")

    @property
    def unit(self) -> str:
        """To follow its value."""
        return " mm" if self.is_length else " %" if self.measure == "area_share" else ""

    @property
    def is_single(self) -> bool:
        """Whether it judges each indication alone."""
        return self.measure in ("length", "diameter")

    def lacks(self, calibrated: bool, thickness: float | None) -> str:
        """What it needs and is not given; nothing if it can be applied."""
        if not calibrated and (self.is_length or self.ignore_below or self.within or self.within_t):
            return "the image has no calibration"
        if thickness is None and (self.within_t or self.limit_t is not None):
            return "no wall thickness is given"
        return ""

    def is_for(self, kind: str) -> bool:
        """Whether its type is `kind`: "2011 gas pore" is also "2011", and "Gas pore"."""
        return not _names(self.applies_to).isdisjoint(_names(kind))

    def __str__(self) -> str:
        among = "indications" if self.applies_to == "all" else self.applies_to
        among += " indications" * (self.applies_to in SHAPES[1:])
        parts = [f"The {MEASURES[self.measure]} of {among}"]
        parts += [f" of {self.ignore_below:g} mm or more"] if self.ignore_below else []
        if self.within or self.within_t:
            parts.append(f" in any {_size(self.within, self.within_t, ' mm')}")
        parts.append(f" is at most {_size(self.limit, self.limit_t, self.unit)}")
        if self.join:
            parts.append(f"; a gap under {self.join:g} × the {self.join_by} joins two")
        return "".join(parts) + "."


def least(size: float | None, multiple: float | None, thickness: float | None) -> float | None:
    """A size, or a multiple of the thickness with that size as its cap."""
    scaled = None if multiple is None or thickness is None else multiple * thickness
    return min((one for one in (size, scaled) if one is not None), default=None)


def _size(size: float | None, multiple: float | None, unit: str) -> str:
    if multiple is None:
        return f"{size:g}{unit}"
    return f"{multiple:g} t" if size is None else f"{multiple:g} t (up to {size:g}{unit})"


def _names(kind: str) -> set[str]:
    number, _, rest = (plain := " ".join(kind.casefold().split())).partition(" ")
    return ({number, rest} if number.isdecimal() else {plain}) - {""}
