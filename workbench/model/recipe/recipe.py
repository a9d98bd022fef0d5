"""What was tuned: it gives the same mask in the window, on the command line and from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from workbench.algorithms.arrays import Pixels, Spacing
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.parameters import canonical_key
from workbench.algorithms.regions.shapes import Rectangle
from workbench.algorithms.registry import ENHANCEMENTS, METHODS
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.model.recipe.pipeline import Pipeline, Result
from workbench.model.recipe.stages import Options, Stages, Step


@dataclass(frozen=True)
class Recipe(Stages):
    """Frozen and hashable: change it with `dataclasses.replace` or the `with_` methods."""

    spacing_mm: Spacing | None = None
    """A calibration that overrides the file's."""
    limits: Limits = field(default_factory=Limits.defaults)
    name: str = ""
    description: str = ""

    def with_method(self, method: str) -> "Recipe":
        return replace(self, method=METHODS[method].id)

    def with_values(self, values: Mapping[str, object], method: str | None = None) -> "Recipe":
        """A checked copy with options, or parameters of a method (the active one), changed."""
        entry = METHODS[method or self.method]
        options = {k: v for k, v in values.items() if canonical_key(k) in Options.model_fields}
        own = {k: v for k, v in values.items() if k not in options}
        tuned, enhance, delegated = dict(self.tuned), list(self.enhance), self.delegated(method)
        if for_step := {k: own.pop(k) for k in [*own] if canonical_key(k) in delegated}:
            assert entry.cuts is not None
            at = max(
                n for n, step in enumerate(enhance) if step.enabled and step.id == entry.cuts.id
            )
            enhance[at] = Step(enhance[at].id, enhance[at].parameters.changed(for_step, entry.id))
        if own:
            tuned[entry.id] = self.parameters(entry.id).changed(own, entry.id)
            if tuned[entry.id] == entry.parameters.defaults():
                del tuned[entry.id]
        return replace(
            self,
            options=self.options.changed(options, "recipe") if options else self.options,
            enhance=tuple(enhance),
            tuned=tuple(sorted(tuned.items())),
        )

    def with_step(self, step: Step) -> "Recipe":
        """Add an enhancement. One that works on grey levels goes before the first map."""
        maps = (at for at, one in enumerate(self.enhance) if ENHANCEMENTS[one.id].measures)
        end = len(self.enhance)
        at = end if ENHANCEMENTS[step.id].measures else next(maps, end)
        return replace(self, enhance=(*self.enhance[:at], step, *self.enhance[at:]))

    def placed_like(self, other: "Recipe") -> "Recipe":
        """A copy with the other's regions, calibration and limits, which belong to the work."""
        return replace(
            self, regions=other.regions, spacing_mm=other.spacing_mm, limits=other.limits
        )

    def spacing_for(self, image: Image) -> Spacing | None:
        """One size for both ways is a pixel's width, where the file says that it is not square."""
        if self.spacing_mm is None:
            return image.spacing_mm
        down, across = self.spacing_mm
        return down * image.aspect if down == across else down, across

    def run(self, image: Image | Pixels) -> Result:
        """The mask of an image or an array."""
        return Pipeline(image).run(self)


def rectangle_from(numbers: Sequence[object]) -> Rectangle:
    """The region that a user gave as x, y, width, height."""
    if len(numbers) != 4:
        hint = " Write a decimal point, not a comma." * (len(numbers) > 4)
        raise WorkbenchError(f"A region needs four numbers: x, y, width and height.{hint}")
    return Rectangle.parse(dict(zip(("x", "y", "width", "height"), numbers, strict=True)), "region")
