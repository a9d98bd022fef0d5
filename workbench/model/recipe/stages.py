"""The part of a recipe that decides the mask: region, enhance, threshold, clean up."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Any

from workbench.algorithms.arrays import Polarity
from workbench.algorithms.image.plane import PlaneName
from workbench.algorithms.parameters import GREY, Parameters, parameter
from workbench.algorithms.regions.layout import Rule
from workbench.algorithms.regions.shapes import Region
from workbench.algorithms.registry import ENHANCEMENTS, METHODS, Catalogue
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.algorithms.detector import contrast_map


class Options(Rule):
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

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The enhancement steps that run, which depends on what the method reads."""
        entry, steps = METHODS[self.method], self.enabled_steps
        if entry.reads_colour:  # its intervals are in the image's units, and a map has others
            return self.steps_before_map
        running: list[Step] = []
        needs = [*((step, ENHANCEMENTS[step.id].refines) for step in steps), (None, entry.cuts)]
        for step, needed in needs:
            if needed and not (running and ENHANCEMENTS[running[-1].id].measures):
                own, kind = dict(self.parameters()), needed.parameters
                shared = {name: own[name] for name in kind.model_fields if name in own}
                running.append(Step(needed.id, kind.defaults().model_copy(update=shared)))
            running += [step] if step else []
        return tuple(running)

    @property
    def enabled_steps(self) -> tuple[Step, ...]:
        return tuple(step for step in self.enhance if step.enabled)

    @property
    def steps_before_map(self) -> tuple[Step, ...]:
        return tuple(takewhile(lambda step: not ENHANCEMENTS[step.id].measures, self.enabled_steps))

    @property
    def cuts_beyond_map(self) -> bool:
        """Whether a level of the method is too high for any map, and so must be meant as grey."""
        parameters = self.parameters()
        levels = (
            getattr(parameters, one.name) for one in parameters.describe() if one.unit == GREY
        )
        return bool(self.measure) and any(
            isinstance(at, float) and at > contrast_map.WHITE for at in levels
        )

    @property
    def measure(self) -> str:
        """What the thresholded picture's values are, if it is a map and not grey levels."""
        return next(filter(None, (ENHANCEMENTS[s.id].measures for s in reversed(self.steps))), "")

    @property
    def side(self) -> Polarity:
        """Where defects lie on the thresholded picture. The polarity is where they lie on film."""
        return "bright" if self.measure else self.options.polarity

    def delegated(self, method: str | None = None) -> frozenset[str]:
        """The parameters of a method that a listed step holds instead, as it makes its map."""
        entry = METHODS[method or self.method]
        maps = takewhile(lambda step: ENHANCEMENTS[step.id].measures, reversed(self.enabled_steps))
        if entry.cuts is None or all(step.id != entry.cuts.id for step in maps):
            return frozenset()
        return frozenset(entry.cuts.parameters.model_fields) & set(entry.parameters.model_fields)
