"""What was tuned: it gives the same mask in the window, on the command line and from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from workbench.algorithms.arrays import Pixels, Polarity, Spacing
from workbench.algorithms.image.plane import PlaneName
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.parameters import Parameters, canonical_key, parameter
from workbench.algorithms.regions.shapes import Rectangle, Region
from workbench.algorithms.registry import METHODS, Catalogue
from workbench.errors import WorkbenchError
from workbench.formats.image import Image

if TYPE_CHECKING:
    from workbench.model.recipe.pipeline import Result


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
class Recipe:
    """Frozen and hashable: change it with `dataclasses.replace` or the `with_` methods."""

    method: str = "otsu"
    options: Options = field(default_factory=Options.defaults)
    regions: tuple[Region, ...] = ()
    enhance: tuple[Step, ...] = ()
    tuned: tuple[tuple[str, Parameters], ...] = ()
    """The parameters of each method that differs from its defaults, sorted by id."""
    cleanup: tuple[Step, ...] = ()
    spacing_mm: Spacing | None = None
    """A calibration that overrides the file's."""
    limits: Limits = field(default_factory=Limits.defaults)
    name: str = ""
    description: str = ""

    def parameters(self, method: str | None = None) -> Parameters:
        """The parameters of a method, by default the active one."""
        entry = METHODS[method or self.method]
        return dict(self.tuned).get(entry.id) or entry.parameters.defaults()

    def with_method(self, method: str) -> "Recipe":
        return replace(self, method=METHODS[method].id)

    def with_values(self, values: Mapping[str, object], method: str | None = None) -> "Recipe":
        """A checked copy with options, or parameters of a method (the active one), changed."""
        entry = METHODS[method or self.method]
        options = {k: v for k, v in values.items() if canonical_key(k) in Options.model_fields}
        own = {k: v for k, v in values.items() if k not in options}
        tuned = dict(self.tuned)
        if own:
            tuned[entry.id] = self.parameters(entry.id).changed(own, entry.id)
            if tuned[entry.id] == entry.parameters.defaults():
                del tuned[entry.id]
        return replace(
            self,
            options=self.options.changed(options, "recipe") if options else self.options,
            tuned=tuple(sorted(tuned.items())),
        )

    def spacing_for(self, image: Image) -> Spacing | None:
        return self.spacing_mm or image.spacing_mm

    def run(self, image: Image | Pixels) -> "Result":
        """The mask of an image or an array."""
        from workbench.model.recipe.pipeline import Pipeline

        return Pipeline(image).run(self)


def rectangle_from(numbers: Sequence[object]) -> Rectangle:
    """The region that a user gave as x, y, width, height."""
    if len(numbers) != 4:
        raise WorkbenchError("A region needs four numbers: x, y, width and height.")
    return Rectangle.parse(dict(zip(("x", "y", "width", "height"), numbers, strict=True)), "region")
