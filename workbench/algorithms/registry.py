"""The catalogues of methods, enhancement steps and clean-up steps."""

import pkgutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, Generic, Literal, TypeAlias, TypeVar, get_args

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.parameters import Parameters
from workbench.errors import unknown_name

Family: TypeAlias = Literal[
    "Manual",
    "Detector",
    "Valley emphasis",
    "Clustering",
    "Histogram shape",
    "Entropy",
    "Statistics",
    "Co-occurrence",
    "Local",
    "Colour",
]
FAMILIES: tuple[Family, ...] = get_args(Family)
HISTOGRAM_FAMILIES: tuple[Family, ...] = FAMILIES[2:7]


@dataclass(frozen=True, kw_only=True)
class Entry:
    id: str
    name: str
    advice: str
    """One line for the operator on when to use it."""
    parameters: type[Parameters] = Parameters


@dataclass(frozen=True, kw_only=True)
class Method(Entry):
    function: Callable[[MethodInput, Any], Cut]
    family: Family
    formula: str
    """Plain text, with our reading wherever the source is open or misprinted."""
    source: str
    cuts: "Enhancement | None" = None
    """The step whose map it needs. Where a recipe does not end in a map, it is run with the
    method's own parameters of the same names."""
    levels: tuple[str, ...] = ()
    """The parameters that make it mark more or less, at little cost."""
    usual: bool = False
    """Whether the window starts with it."""
    searched: bool = False
    """Whether tuning tries it on every picture."""

    @property
    def is_global(self) -> bool:
        """Whether it cuts the whole region at the same levels."""
        return self.family in (*HISTOGRAM_FAMILIES, "Co-occurrence", "Manual")

    @property
    def is_manual(self) -> bool:
        return self.family == "Manual"

    @property
    def reads_colour(self) -> bool:
        return self.family == "Colour"

    @property
    def is_automatic(self) -> bool:
        """Whether it gives a mask with nothing set by hand."""
        return not (self.is_manual or self.reads_colour)


@dataclass(frozen=True, kw_only=True)
class Enhancement(Entry):
    function: Callable[[MethodInput, Any], Pixels | Plane]
    """Gives new values on the plane's own scale, so that black and white keep their meaning."""
    measures: str = ""
    """Or it gives a map, a plane with a scale of its own that is high at defects: this names it."""
    refines: "Enhancement | None" = None
    """The step whose map it works on. It is run first where the step before gives no map."""
    reads_region: bool = False
    """Whether the step looks at the region's histogram. Others are given no region."""
    reads_polarity: bool = False
    reads_known: bool = False
    """Whether it is told which pixels are a surround, a marker or off the weld."""


@dataclass(frozen=True, kw_only=True)
class Cleanup(Entry):
    function: Callable[[Mask, Mask | None, Any], Mask]
    """Takes the mask, the pixels that count and the parameters; changes none of them."""


Listed = TypeVar("Listed", bound=Entry)


class Catalogue(Generic[Listed]):
    """Entries by id, found by importing every module of one package."""

    def __init__(self, kind: str, package: str) -> None:
        self.kind = kind
        self._package = package
        self._added: dict[str, Listed] = {}

    def add(self, entry: Listed) -> Listed:
        if self._added.setdefault(entry.id, entry) is not entry:
            raise ValueError(f"There are two entries for the {self.kind} {entry.id}")
        return entry

    @cached_property
    def _modules(self) -> list[str]:
        found = pkgutil.iter_modules(import_module(self._package).__path__)
        return [f"{self._package}.{module.name}" for module in found]

    @cached_property
    def _entries(self) -> dict[str, Listed]:
        for module in self._modules:
            import_module(module)
        return self._added

    def __getitem__(self, id: str) -> Listed:
        """The entry, whatever the letter case; an unknown id is a `WorkbenchError`."""
        for module in self._modules if isinstance(id, str) else ():
            if id in self._added:  # a command that runs one method need not load them all
                return self._added[id]
            import_module(module)
        entry = self._entries.get(str(id).strip().lower().replace("_", "-").replace(" ", "-"))
        if entry is None:
            raise unknown_name(self.kind, id, sorted(self._entries))
        return entry

    def __iter__(self) -> Iterator[Listed]:
        return iter(sorted(self._entries.values(), key=_place))


def _place(entry: Entry) -> tuple[int, str]:
    return FAMILIES.index(entry.family) if isinstance(entry, Method) else 0, entry.name


METHODS: Catalogue[Method] = Catalogue("method", "workbench.algorithms.methods")
ENHANCEMENTS: Catalogue[Enhancement] = Catalogue("enhancement step", "workbench.algorithms.steps")
CLEANUPS: Catalogue[Cleanup] = Catalogue("clean-up step", "workbench.algorithms.steps")
