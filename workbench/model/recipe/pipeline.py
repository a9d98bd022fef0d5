"""Region, enhance, threshold, clean up, hand edits: each stage cached by its inputs."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from workbench.algorithms.arrays import Mask, Pixels
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.image.plane import Memo, Plane
from workbench.algorithms.masks.retouching import Stroke, apply_strokes
from workbench.algorithms.method_input import Cut, MethodInput
from workbench.algorithms.methods.local_cut import Windowed, shifted
from workbench.algorithms.parameters import GREY
from workbench.algorithms.regions.shapes import Region
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.formats.image import Image
from workbench.model.recipe.cache import Recent, RecentMasks
from workbench.model.recipe.region import (
    Finder,
    Inspected,
    finder,
    inspect,
    known_pixels,
    region_inputs,
    rule_inputs,
)
from workbench.model.recipe.stages import Options, Stages, Step

_PICTURE_BYTES, _MASK_BYTES = 640 << 20, 128 << 20


@dataclass(frozen=True, eq=False)
class Result:
    """What one method made of one image."""

    mask: Mask = field(repr=False)
    thresholds: tuple[float, ...]
    """In the thresholded picture's units, region by region. Empty for a local method."""
    reason: str | None
    """Why no usable threshold was found, or None."""
    method: str
    left_out: int
    """Pixels of the region that were NaN, infinite, or ignored as saturated."""
    counted: int
    """Pixels of the region that were not left out."""
    parts: tuple[tuple[MethodInput, Cut], ...] = field(repr=False)
    """One, or one for each region that has its own threshold."""
    region: Inspected = field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on where the region may not be the one that was meant."""
        return self.region.warnings

    @property
    def share(self) -> float:
        """The share of the counted pixels that is marked, from 0 to 1."""
        return np.count_nonzero(self.mask) / max(self.counted, 1)

    @property
    def classes(self) -> Pixels | None:
        """Each pixel's class, from 1 for the darkest; 0 outside. None without a threshold."""
        if not self.thresholds:
            return None
        classes = np.zeros(self.mask.shape, np.uint8)
        for method_input, cut in self.parts:
            own = np.ones_like(classes)
            for threshold in cut.thresholds:
                own += method_input.plane.values > np.float64(threshold)
            np.copyto(
                classes, own, where=True if method_input.inside is None else method_input.inside
            )
        return classes


class Pipeline:
    """Runs recipes on one image. Use it from one thread at a time, and write to no array of it."""

    def __init__(
        self,
        image: Image | Pixels,
        picture_bytes: int = _PICTURE_BYTES,
        mask_bytes: int = _MASK_BYTES,
        layouts: Finder | None = None,
    ) -> None:
        """Enhanced pictures and masks are kept while they fit the two budgets.

        A part of a larger image is given the `layouts` of that.
        """
        self.image = image if isinstance(image, Image) else Image.from_array(np.asarray(image))
        self._latest = Memo()
        self._pictures: Recent[Plane] = Recent(picture_bytes)
        self._masks = RecentMasks(mask_bytes, self.image.shape[1])
        self.layouts = layouts or finder(partial(_original, self.image, self._latest))

    def original(self, recipe: Stages) -> Plane:
        """The grey plane before enhancement."""
        return _original(self.image, self._latest, recipe.options)

    def region(self, recipe: Stages) -> Inspected:
        """The pixels that count."""
        make = partial(inspect, self.image, self.original(recipe), recipe, self.layouts)
        return self._latest.get("region", region_inputs(recipe), make)

    def enhanced(self, recipe: Stages) -> Plane:
        """The plane that is thresholded."""
        return self._enhance(recipe, recipe.steps)

    def method_input(self, recipe: Stages) -> MethodInput:
        """The enhanced plane with all regions together: what the histogram shows."""
        inside, plane = self.region(recipe).inside, self.enhanced(recipe)
        shared = plane.memo.get("whole region", region_inputs(recipe), Memo)
        return MethodInput(plane, inside, recipe.side, shared)

    def left_out(self, recipe: Stages) -> int:
        """How many pixels of the region are NaN, infinite, or ignored as saturated."""
        return self.region(recipe).left_out

    def cuts(self, recipe: Stages) -> tuple[tuple[MethodInput, Cut], ...]:
        """The active method's answer for each separately thresholded part, with no mask drawn."""
        function, parts = METHODS[recipe.method].function, self._parts(recipe)
        if not parts:
            reason = "Every pixel of the region is NaN, infinite, blank, saturated or a marker."
            return ((self.method_input(recipe), Cut(reason=reason)),)
        parameters = recipe.parameters().scaled(GREY, divisor=parts[0].plane.unit)
        cuts = [(part, function(part, parameters)) for part in parts]
        if isinstance(parameters, Windowed):
            return tuple((part, shifted(part, cut, parameters)) for part, cut in cuts)
        return tuple(cuts)

    def run(self, recipe: Stages, strokes: Sequence[Stroke] = ()) -> Result:
        """The active method's mask, cleaned up, with the strokes on top."""
        counted, parts = self.region(recipe), self.cuts(recipe)
        drawn = threshold_inputs(recipe)
        steps = tuple(step for step in recipe.cleanup if step.enabled)

        def clean() -> Mask:
            latest = [self._masks.get(drawn, lambda: _join(parts))]
            for step in steps:
                checkpoint()
                # Handed over, so that a step can let go of it before it draws the next.
                latest = [CLEANUPS[step.id].function(latest.pop(), counted.inside, step.parameters)]
            mask = latest.pop()
            return mask if counted.inside is None or not steps else mask & counted.inside

        mask = self._masks.get((drawn, steps), clean) if steps else clean()
        mask = apply_strokes(mask, strokes, counted.inside)
        cuts = [cut for _, cut in parts]
        return Result(
            mask=mask,
            thresholds=thresholds_of(parts),
            reason=None if any(cut.draw for cut in cuts) else cuts[0].reason,
            method=recipe.method,
            left_out=counted.left_out,
            counted=counted.count,
            parts=parts,
            region=counted,
        )

    def _enhance(self, recipe: Stages, steps: tuple[Step, ...], final: bool = True) -> Plane:
        if not steps:
            return self.original(recipe)
        inputs, entry = _enhancement_inputs(recipe, steps), ENHANCEMENTS[steps[-1].id]
        if (plane := self._pictures.get(inputs)) is not None:
            return plane
        earlier = _enhancement_inputs(recipe, steps[:-1])
        before = self._enhance(recipe, steps[:-1], final=False)
        inside = self.region(recipe).inside if entry.reads_region else None
        reads_known = entry.reads_known and any(recipe.options.switches)
        mapped = any(ENHANCEMENTS[step.id].measures for step in steps[:-1])
        known = known_pixels(self.region(recipe), recipe.options) if reads_known else None
        side = "bright" if mapped else recipe.options.polarity
        spare = bool(entry.refines) and self._pictures.get(earlier) is None
        given = MethodInput(before, inside, side, known=known, spare=spare)
        checkpoint()
        self._pictures.make_room(before.values.size * np.float32().itemsize)
        made = entry.function(given, steps[-1].parameters.scaled(GREY, divisor=before.unit))
        plane = made if isinstance(made, Plane) else before.holding(made)
        # A large half-way picture would push out the ones that tiles show.
        if final or plane.nbytes <= self._pictures.budget // 4:
            self._pictures.keep(inputs, plane)
        return plane

    def _parts(self, recipe: Stages) -> list[MethodInput]:
        whole = self.method_input(recipe)
        if not self.region(recipe).count:
            return []
        regions = [region for region in self.region(recipe).drawn if not region.exclude]
        if not recipe.options.separate_regions or len(regions) < 2:
            return [whole]

        def split() -> list[tuple[Mask, Memo]]:
            masks = [_within(region, whole) for region in regions]
            return [(mask, Memo()) for mask in masks if mask.any()]

        parts = self._latest.get("parts", histogram_inputs(recipe), split)
        return [replace(whole, inside=inside, memo=memo) for inside, memo in parts]


def thresholds_of(parts: tuple[tuple[MethodInput, Cut], ...]) -> tuple[float, ...]:
    """The thresholds in the picture's units, whole numbers as int."""
    scaled = (
        float(t) * method_input.plane.unit for method_input, cut in parts for t in cut.thresholds
    )
    return tuple(int(value) if value.is_integer() else value for value in scaled)


def histogram_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that the histogram depends on."""
    return region_inputs(recipe), enhancement_inputs(recipe)


def enhancement_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that the enhanced plane depends on."""
    return _enhancement_inputs(recipe, recipe.steps)


def threshold_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that the mask depends on before clean-up."""
    return histogram_inputs(recipe), recipe.options, recipe.method, recipe.parameters()


def mask_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that the mask depends on."""
    return threshold_inputs(recipe), tuple(step for step in recipe.cleanup if step.enabled)


def _original(image: Image, latest: Memo, options: Options) -> Plane:
    name = options.plane
    return latest.get(
        "original", name, lambda: make_plane(image.pixels, image.stated_range, name, image.blank)
    )


def _enhancement_inputs(recipe: Stages, steps: tuple[Step, ...]) -> Hashable:
    entries = [ENHANCEMENTS[step.id] for step in steps]
    region = any(entry.reads_region for entry in entries) and region_inputs(recipe)
    polarity = any(entry.reads_polarity for entry in entries) and recipe.options.polarity
    known = any(entry.reads_known for entry in entries) and rule_inputs(recipe)
    return recipe.options.plane, steps, region, polarity, known


def _within(region: Region, whole: MethodInput) -> Mask:
    mask = np.zeros(whole.plane.shape, bool)
    region.paint(mask, True)
    return mask if whole.inside is None else mask & whole.inside


def _join(parts: tuple[tuple[MethodInput, Cut], ...]) -> Mask:
    joined = None
    for method_input, cut in parts:
        checkpoint()
        if cut.draw is not None:
            mask = cut.draw()
            if method_input.inside is not None:
                mask &= method_input.inside
            joined = mask if joined is None else joined | mask
    return np.zeros(parts[0][0].plane.shape, bool) if joined is None else joined
