"""Which picture and which masks a view shows."""

from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.view.display import Contrast
from workbench.gui.view.rendering import Backdrop, Overlay
from workbench.model.live import products
from workbench.model.live.mask_view import MaskView
from workbench.model.live.open_image import Picture

_FILL_ALPHA = 135
_TILE_ALPHA = 225


def shown_picture(context: WindowContext) -> Picture | None:
    opened = context.live.opened
    if opened is None:
        return None
    return (context.live.enhanced() if context.display.show_enhanced else None) or opened.picture


def shown_contrast(context: WindowContext, picture: Picture) -> Contrast:
    """The operator's range, else the file's, else an automatic one."""
    opened, own = context.live.opened, context.display.contrasts.get(context.display.show_enhanced)
    if own is None and opened and opened.image.window and picture is opened.picture:
        low, high = opened.image.window
        return low / picture.unit, high / picture.unit
    return own or picture.contrast


def backdrop(context: WindowContext) -> Backdrop | None:
    picture = shown_picture(context)
    if picture is None:
        return None
    low, high = shown_contrast(context, picture)
    return Backdrop(picture.pixels, *((high, low) if context.display.inverted else (low, high)))


def active_overlay(context: WindowContext) -> Overlay | None:
    mask_view, outline = context.live.final(), context.display.outline
    if mask_view is None:
        return None
    colour = context.active_colour
    return Overlay(((mask_view.mask, 1),), _tints(255 if outline else _FILL_ALPHA, colour), outline)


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
