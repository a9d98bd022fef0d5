"""One declaration of a parameter, from which forms, help, recipes and docs are made."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, Self, TypeAlias, cast, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from workbench.errors import WorkbenchError, comma_hint, unknown_name

PIXELS = "px"
"""A length. A preview on a reduced image scales it."""
AREA = "px²"
GREY = "grey"
"""A value or difference in the image's own units. The pipeline divides it by `Plane.unit`."""
LARGEST_WINDOW = 2001


def _split(value: object) -> object:
    """Read the `15,31` or `15x31` of a command line as a sequence."""
    if isinstance(value, str) and ("," in value or "x" in value):
        return [part for part in value.replace("x", ",").split(",") if part.strip()]
    return value


def _sequence(value: object) -> object:
    parts = _split(value)
    return parts if isinstance(parts, list | tuple) else [parts]


def _check_window(window: int | tuple[int, int]) -> int | tuple[int, int]:
    if not all(2 <= side <= LARGEST_WINDOW for side in window_sides(window)):
        raise ValueError(f"must be from 2 to {LARGEST_WINDOW}")
    return window


def window_sides(window: int | tuple[int, int]) -> tuple[int, int]:
    """A window as (height, width)."""
    return (window, window) if isinstance(window, int) else window


Window: TypeAlias = Annotated[
    int | tuple[int, int], BeforeValidator(_split), AfterValidator(_check_window)
]
Interval: TypeAlias = Annotated[tuple[float, float], BeforeValidator(_split)]
Numbers: TypeAlias = Annotated[tuple[int, ...], BeforeValidator(_sequence)]
Reals: TypeAlias = Annotated[tuple[float, ...], BeforeValidator(_sequence)]

Kind: TypeAlias = Literal[
    "switch", "integer", "number", "choice", "window", "interval", "numbers", "reals"
]
_KINDS: dict[object, Kind] = {
    bool: "switch",
    int: "integer",
    float: "number",
    int | tuple[int, int]: "window",
    tuple[float, float]: "interval",
    tuple[int, ...]: "numbers",
    tuple[float, ...]: "reals",
}


def parameter(
    default: object,
    help: str,
    *,
    low: float | None = None,
    high: float | None = None,
    unit: str = "",
    advanced: bool = False,
) -> Any:
    """Declare a field. Both bounds are allowed values. The form folds `advanced` ones away."""
    extra: dict[str, Any] = {"unit": unit, "advanced": advanced, "low": low, "high": high}
    return Field(default, description=help, ge=low, le=high, json_schema_extra=extra)


@dataclass(frozen=True)
class Description:
    """What a form, the help and the docs need to know of one parameter."""

    name: str
    kind: Kind
    default: Any
    help: str
    optional: bool
    choices: tuple[str, ...]
    low: float | None
    high: float | None
    unit: str
    advanced: bool


class Parameters(BaseModel):
    """Frozen, checked settings. Fields are declared with `parameter`.

    A field is a bool, int, float, Literal of strings, Window, Interval, Numbers or Reals. One that
    may be None must default to None, since a recipe writes None by leaving the key out.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, values: Mapping[str, object], owner: str) -> Self:
        """Check what a user gave; a fault becomes a `WorkbenchError` that names `owner`."""
        tidy: dict[str, object] = {}
        for key, value in values.items():
            name = canonical_key(key)
            if name not in cls.model_fields:
                raise unknown_name(f"{owner} parameter", key, cls.model_fields)
            if name in tidy:
                raise WorkbenchError(f"{owner}: {name} is given twice.")
            tidy[name] = value.strip().lower() if isinstance(value, str) else value
        try:
            return cls.model_validate(tidy)
        except ValidationError as error:
            raise WorkbenchError(f"{owner}: {_explain(error, tidy)}") from None

    @classmethod
    def defaults(cls) -> Self:
        """One shared instance: checking the defaults anew would slow the quickest methods."""
        return cast(Self, _defaults(cls))

    @classmethod
    def describe(cls) -> tuple[Description, ...]:
        """The fields, the advanced ones last."""
        return _describe(cls)

    def changed(self, changes: Mapping[str, object], owner: str) -> Self:
        """A checked copy with some values replaced."""
        return self.parse(dict(self) | {canonical_key(k): v for k, v in changes.items()}, owner)

    def markers(self) -> dict[str, float]:
        """The fields that have a marker on the histogram, each with the value that is in force."""
        return {}

    def stored(self, marker: str, in_force: float) -> float:
        """What the field must hold for that value to be in force."""
        return in_force

    def scaled(self, unit: str, factor: float = 1, divisor: float = 1) -> Self:
        """A copy with every value in `unit` scaled, and kept within its bounds."""
        if factor == divisor:
            return self
        return self.model_copy(
            update={
                field.name: _scale(getattr(self, field.name), factor, divisor, field)
                for field in self.describe()
                if field.unit == unit and getattr(self, field.name) is not None
            }
        )


class Shiftable(Parameters):
    """For a method that finds its own thresholds, which the operator may then drag."""

    shift: Reals | None = parameter(
        None, "Added to the threshold that is found; one for each", unit=GREY, advanced=True
    )

    def shift_of(self, index: int) -> float:
        """A threshold that has none of its own has the last one given."""
        return self.shift[min(index, len(self.shift) - 1)] if self.shift else 0


def canonical_key(key: str) -> str:
    """A key as the code spells it, whatever its letter case, spaces and dashes."""
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def _scale(value: Any, factor: float, divisor: float, field: Description) -> Any:
    if isinstance(value, tuple):
        return tuple(_scale(part, factor, divisor, field) for part in value)
    scaled = value * factor / divisor
    if field.kind == "window":
        return min(max(3, round(scaled)), LARGEST_WINDOW)
    if field.low is not None:
        scaled = max(scaled, field.low)
    if field.high is not None:
        scaled = min(scaled, field.high)
    return round(scaled) if field.kind == "integer" else scaled


@cache
def _defaults(owner: type[Parameters]) -> Parameters:
    return owner()


@cache
def _describe(owner: type[Parameters]) -> tuple[Description, ...]:
    fields = []
    for name, field in owner.model_fields.items():
        annotation: Any = field.annotation
        optional = type(None) in get_args(annotation)
        if optional:
            annotation = get_args(annotation)[0]
        if get_origin(annotation) is Annotated:
            annotation = get_args(annotation)[0]
        choices = get_args(annotation) if get_origin(annotation) is Literal else ()
        kind: Kind = "choice" if choices else _KINDS[annotation]
        extra: Any = field.json_schema_extra
        help = field.description or ""
        fields.append(Description(name, kind, field.default, help, optional, choices, **extra))
    return tuple(sorted(fields, key=lambda field: field.advanced))


def _explain(error: ValidationError, values: Mapping[str, object]) -> str:
    fault = error.errors()[0]
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if not fault["loc"]:
        return message.rstrip(".") + "."
    name = str(fault["loc"][0])
    if name not in values:
        return f"{name} is missing."
    return f"{name} = {values[name]!r} is not allowed: it {message}.{comma_hint(values[name])}"
