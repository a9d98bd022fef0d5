"""The part of a recipe that decides the mask: region, enhance, threshold, clean up."""

from dataclasses import dataclass, field
from typing import Any

from workbench.algorithms.arrays import Polarity
from workbench.algorithms.image.plane import PlaneName
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.regions.shapes import Region
from workbench.algorithms.registry import METHODS, Catalogue


class Options(Parameters):
    """Settings that hold for every method."""

    polarity: Polarity = parameter("dark", "Whether defects are darker or brighter than the part")
    plane: PlaneName = parameter("luminance", "The plane of a colour image that grey methods read")
    ignore_saturated: bool = parameter(False, "Leave out pixels that are fully black or white")
    separate_regions: bool = parameter(False, "Give each region its own threshold")


@dataclass(frozen=True)
class Step:
    """One enhancement or clean-up step of a recipe."""

    id: str
    parameters: Parameters
    enabled: bool = True

    @classmethod
    def of(cls, catalogue: Catalogue[Any], id: str, /, **values: object) -> "Step":
        entry = catalogue[id]
        return cls(entry.id, entry.parameters.parse(values, entry.id))


@dataclass(frozen=True)
class Stages:
    """All that the pipeline reads of a recipe."""

    method: str = "otsu"
    options: Options = field(default_factory=Options.defaults)
    regions: tuple[Region, ...] = ()
    enhance: tuple[Step, ...] = ()
    tuned: tuple[tuple[str, Parameters], ...] = ()
    """The parameters of each method that differs from its defaults, sorted by id."""
    cleanup: tuple[Step, ...] = ()

    def parameters(self, method: str | None = None) -> Parameters:
        """The parameters of a method, by default the active one."""
        entry = METHODS[method or self.method]
        return dict(self.tuned).get(entry.id) or entry.parameters.defaults()
