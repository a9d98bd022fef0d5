"""Which pixels of one image a recipe inspects, by its rule and its drawn regions together."""

import zlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from workbench.algorithms.arrays import Mask, Point, Shape
from workbench.algorithms.image.plane import Plane
from workbench.algorithms.regions.layout import Layout
from workbench.algorithms.regions.shapes import Region, rasterise
from workbench.algorithms.regions.weld import Weld
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.lazy import lazy_imports
from workbench.model.recipe.stages import Options, Stages

with lazy_imports():
    from workbench.algorithms.detector.filters import highest, opening
    from workbench.algorithms.regions.automatic import find_layout

Finder = Callable[[Options], Layout]
"""The layout of one image, which depends on the plane and the polarity alone."""

_MOST_MISSED = 0.02
"""Of the bead: a drawn region that leaves out more is warned of."""
_NEIGHBOURS, _SLIVER = 97, 9
"""In pixels: the square that is read around a drawn pixel, unless that lies in a sliver."""


@dataclass(frozen=True, eq=False)
class Inspected:
    """The region of one image."""

    inside: Mask | None = field(repr=False)
    """None if every pixel counts."""
    count: int
    left_out: int
    """Pixels of the region that are NaN, infinite, or ignored as saturated."""
    drawn: tuple[Region, ...] = ()
    """The recipe's regions that apply to this image."""
    kind: str = "whole image"
    """Or "weld", "part" or "drawn"."""
    warnings: tuple[str, ...] = ()
    """Sentences on where the region may not be the one that was meant."""
    layout: Layout | None = field(default=None, repr=False)
    """What the rule found; None if there is no rule."""
    weld: Weld | None = field(default=None, repr=False)

    @property
    def limited(self) -> bool:
        return self.kind != "whole image"

    def weld_area(self) -> Mask | None:
        """What a share of area is taken of: the inspected bead, or else all that is inspected."""
        bead = self.layout.bead() if self.layout and self.weld else None
        area = _common(bead, self.inside)
        return area if area is None or area.any() else self.inside


def finder(original: Callable[[Options], Plane]) -> Finder:
    found: dict[Hashable, Layout] = {}

    def find(options: Options) -> Layout:
        if (key := (options.plane, options.polarity)) not in found:
            plane = original(options)
            found[key] = find_layout(plane.values, plane.finite, options.polarity == "dark")
        return found[key]

    return find


def cropped(whole: Finder, origin: Point, stride: float, shape: Shape) -> Finder:
    """For a part of an image, which alone would not show where the weld is."""
    return lambda options: whole(options).cropped(origin, stride, shape)


def fingerprint(image: Image) -> str:
    """Tells one image from another, whatever its file is called."""
    step = max(1, round((image.pixels.size / 65536) ** 0.5))
    return f"{zlib.crc32(image.pixels[::step, ::step].tobytes(), image.shape[1]):08x}"


def regions_on(image: Image, regions: tuple[Region, ...]) -> tuple[Region, ...]:
    """Without those that were corrected for another image."""
    return tuple(one for one in regions if not one.only_on or one.only_on == fingerprint(image))


def inspect(image: Image, plane: Plane, recipe: Stages, find: Finder) -> Inspected:
    options, drawn = recipe.options, regions_on(image, recipe.regions)
    inside, kind = rasterise(drawn, plane.shape), "drawn" if drawn else "whole image"
    if inside is not None and not inside.any():
        height, width = plane.shape
        raise WorkbenchError(
            f"The region is empty or lies off the image, which is {width} x {height} pixels."
        )
    warnings, layout = _carried_over(drawn, plane.shape), None
    if any(options.switches):
        layout, placed = find(options), any(not one.exclude for one in drawn)
        kept = kept_by_rule(layout, options, placed)
        warnings += _cautions(layout, options, inside if placed else None, kept is not None)
        if kept is not None and not placed:
            kind = "weld" if options.only_weld and not layout.doubt else "part"
        inside = _common(inside, kept)
    area = plane.values.size if inside is None else int(np.count_nonzero(inside))
    inside = _common(inside, plane.finite, _unsaturated(image, plane, options))
    count = area if inside is None else int(np.count_nonzero(inside))
    weld = layout.weld if layout and options.only_weld else None
    return Inspected(inside, count, area - count, drawn, kind, warnings, layout, weld)


def kept_by_rule(layout: Layout, options: Options, placed: bool) -> Mask | None:
    """None for all. Where a region is `placed` by hand, it takes the place of the weld."""
    band = None if placed else layout.band(options)
    return _common(band, _without(layout.foreign(options)), _without(layout.blank(options)))


def known_pixels(region: Inspected, options: Options) -> Mask | None:
    """Those that a step may learn from: the weld as found, and the metal by drawn regions."""
    if region.layout is None:
        return None
    band = region.layout.band(options)
    placed = rasterise([one for one in region.drawn if not one.exclude], region.layout.shape)
    if band is not None and placed is not None:
        beyond = opening((placed & ~band).view(np.uint8), _SLIVER)
        band |= placed | (highest(beyond, _NEIGHBOURS, square=True) > 0)
    return _common(band, _without(region.layout.foreign(options)))


def rule_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that `known_pixels` depends on, bar the plane."""
    options = recipe.options
    placed = tuple(one for one in recipe.regions if options.only_weld and not one.exclude)
    return any(options.switches) and (options.switches, options.polarity, placed)


def region_inputs(recipe: Stages) -> Hashable:
    """All of a recipe that the region depends on."""
    options = recipe.options
    return options.plane, options.ignore_saturated, recipe.regions, rule_inputs(recipe)


def _carried_over(drawn: tuple[Region, ...], shape: Shape) -> tuple[str, ...]:
    sizes = {one.drawn_on for one in drawn} - {None, shape[::-1]}
    return tuple(
        f"A region was drawn on an image of {size[0]} x {size[1]} pixels, "
        f"and this one is {shape[1]} x {shape[0]}."
        for size in sorted(filter(None, sizes))
    )


def _cautions(layout: Layout, options: Options, placed: Mask | None, cut: bool) -> tuple[str, ...]:
    if not options.only_weld:
        return ()
    if placed is None:
        whole = f"{layout.doubt}, so the whole {'part' if cut else 'image'} is searched."
        return (whole,) if layout.doubt else ()
    bead = _common(layout.bead(), _without(layout.foreign(options)))
    if layout.weld is None or bead is None or not bead.any():
        return ()
    missed = np.count_nonzero(bead & ~placed) / np.count_nonzero(bead)
    warning = f"The drawn region leaves out {100 * missed:.0f} % of the weld that was found."
    return (warning,) if missed > _MOST_MISSED else ()


def _unsaturated(image: Image, plane: Plane, options: Options) -> Mask | None:
    if not options.ignore_saturated:
        return None
    floor = image.stated_range[0] if image.stated_range else 0
    return np.asarray((plane.values != floor) & (plane.values < plane.white))


def _without(mask: Mask | None) -> Mask | None:
    return None if mask is None else ~mask


def _common(*masks: Mask | None) -> Mask | None:
    """None stands for every pixel."""
    given = [mask for mask in masks if mask is not None]
    return reduce(np.logical_and, given) if given else None
