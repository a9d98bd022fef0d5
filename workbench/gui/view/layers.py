"""Which picture and which masks a view shows."""

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view import filters
from workbench.gui.view.display import Contrast
from workbench.gui.view.rendering import Backdrop, Overlay
from workbench.model.live import products
from workbench.model.live.mask_view import MaskView
from workbench.model.live.open_image import Picture

_FILL_ALPHA = 135
_TILE_ALPHA = 225
_STAND_OFF = 5
_HEADROOM = 0.15
"""Keeps the crown of a bead from glaring, so that marks and faint pores show on it."""


def shown_picture(context: WindowContext) -> Picture | None:
    opened = context.live.opened
    if opened is None:
        return None
    return (context.live.enhanced() if context.display.show_enhanced else None) or opened.picture


def shown_contrast(context: WindowContext, picture: Picture) -> Contrast:
    """The operator's range, else the one for what is in view if that is asked, else the first."""
    display = context.display
    own = display.contrasts.get(display.show_enhanced)
    if own is None and display.followed is not None:
        own = picture.contrast_in(display.followed, context.live.get(products.AREA))
    return own or first_contrast(context, picture)


def first_contrast(context: WindowContext, picture: Picture) -> Contrast:
    """The file's range, else the weld's, else the whole picture's."""
    opened, area = context.live.opened, context.live.get(products.AREA)
    if opened and opened.image.window and picture is opened.picture:
        low, high = opened.image.window
        return low / picture.unit, high / picture.unit
    # The range of a small region would hide the rest of the image.
    if area is not None and area.is_long:
        low, high = picture.contrast_in(area.box, area) or picture.contrast
        return low, min(high + _HEADROOM * (high - low), max(picture.extent[1], high))
    return picture.contrast


def backdrop(context: WindowContext) -> Backdrop | None:
    picture, display = shown_picture(context), context.display
    if picture is None:
        return None
    pixels, (low, high) = picture.pixels, shown_contrast(context, picture)
    if display.filter is not None:
        half = (high - low) / 2 / filters.GAIN
        pixels, low, high = filters.Filtered(pixels, display.filter), -half, half
    finite = context.live.opened.finite if context.live.opened else None
    return Backdrop(pixels, *((high, low) if display.inverted else (low, high)), finite)


def active_overlay(context: WindowContext) -> Overlay | None:
    """While an indication is being judged, nothing covers it or touches its edge."""
    mask_view, display = context.live.final(), context.display
    if mask_view is None:
        return None
    outline = 0 if display.outline else None
    if display.selected is not None:
        outline = round(_STAND_OFF * context.window.devicePixelRatioF())
    alpha = _FILL_ALPHA if outline is None else 255
    return Overlay(((mask_view.mask, 1),), _tints(alpha, context.active_colour), outline)


def tile_overlay(context: WindowContext, mask_view: MaskView | None, colour: str) -> Overlay | None:
    if mask_view is None:
        return None
    mode, other = (
        context.display.tile_mode,
        context.live.mask_view(context.workspace.comparison.active.id),
    )
    if mode == "errors" and (reference := context.live.get(products.REFERENCE)):
        colours = _tints(_TILE_ALPHA, theme.FALSE_MARK, theme.MISS, theme.HIT)
        return Overlay(((mask_view.mask, 1), (reference, 2)), colours)
    if mode == "difference" and other is not None and other is not mask_view:
        colours = _tints(_TILE_ALPHA, colour, context.active_colour, "#ffffff")
        return Overlay(((mask_view.mask, 1), (other.mask, 2)), colours)
    if mask_view.classes:
        colours = _tints(170, *theme.CLASS_COLOURS)
        return Overlay(tuple((pixels, 1) for pixels in mask_view.classes), colours)
    return Overlay(((mask_view.mask, 1),), _tints(_TILE_ALPHA, colour))


def _tints(alpha: int, *colours: str) -> tuple[int, ...]:
    return tuple(alpha << 24 | int(colour[1:], 16) for colour in colours)
