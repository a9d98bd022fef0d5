"""How one recipe differs from another, in the operator's words."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from zlib import crc32

from workbench.algorithms.parameters import Parameters
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS, Catalogue
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

_MOST_SPELT = 8
"""More numbers than this, such as a classifier's weights, are known by their checksum."""


class Difference(NamedTuple):
    subject: str
    before: str | None
    """None for a step that was added, as `after` is for one that was taken away."""
    after: str | None

    @property
    def brief(self) -> str:
        """Only what it has become, for a title."""
        if self.before is None or self.after is None:
            return f"{'no' if self.after is None else 'with'} {self.subject}"
        return f"{self.subject} {self.after}"

    def __str__(self) -> str:
        if self.before is None or self.after is None:
            return f"{self.subject}: {'taken away' if self.after is None else 'added'}"
        return f"{self.subject}: from {self.before} to {self.after}"


def differences(before: Recipe, after: Recipe) -> Iterator[Difference]:
    """In all that is in use, the method first. Regions and calibration belong to the image."""
    if before == after:
        return
    if before.method != after.method:
        yield Difference("method", METHODS[before.method].name, METHODS[after.method].name)
    else:
        yield from _values("", before.parameters(), after.parameters())
    yield from _values("", before.options, after.options)
    yield from _steps(ENHANCEMENTS, before.enhance, after.enhance)
    yield from _steps(CLEANUPS, before.cleanup, after.cleanup)
    yield from _values("limit on", before.limits, after.limits)


def _values(owner: str, before: Parameters, after: Parameters) -> Iterator[Difference]:
    for (name, old), (_, new) in zip(before, after, strict=True):
        if old != new:
            yield Difference(
                f"{owner} {name.replace('_', ' ')}".strip(), value_text(old), value_text(new)
            )


def _steps(
    catalogue: Catalogue[Any], before: tuple[Step, ...], after: tuple[Step, ...]
) -> Iterator[Difference]:
    old, new = _named(catalogue, before), _named(catalogue, after)
    for name in {**old, **new}:
        if name in old and name in new:
            yield from _values(name, old[name], new[name])
        else:
            yield Difference(name, "" if name in old else None, "" if name in new else None)
    orders = [name for name in old if name in new], [name for name in new if name in old]
    if orders[0] != orders[1]:
        yield Difference("order", *(", ".join(order) for order in orders))


def _named(catalogue: Catalogue[Any], steps: tuple[Step, ...]) -> dict[str, Parameters]:
    named: dict[str, Parameters] = {}
    for step in filter(lambda step: step.enabled, steps):
        name = catalogue[step.id].name
        while name in named:
            name += " again"
        named[name] = step.parameters
    return named


def value_text(value: object) -> str:
    if isinstance(value, tuple) and len(value) > _MOST_SPELT:
        return f"set {crc32(repr(value).encode()):08x}"
    if isinstance(value, tuple):
        return ", ".join(map(value_text, value)) or "none"
    if isinstance(value, bool):
        return "on" if value else "off"
    return "not set" if value is None else f"{value:g}" if isinstance(value, float) else str(value)
