"""Which picture and which masks a view shows."""

from workbench.gui import theme
from workbench.gui.desk import Desk
from workbench.gui.view.display import Contrast
from workbench.gui.view.rendering import Backdrop, Overlay
from workbench.model.opening import Picture
from workbench.model.outcome import Outcome

_FILL_ALPHA = 135
_TILE_ALPHA = 225


def shown_picture(desk: Desk) -> Picture | None:
    opened = desk.live.opened
    if opened is None:
        return None
    return (desk.live.enhanced() if desk.display.show_enhanced else None) or opened.picture


def shown_contrast(desk: Desk, picture: Picture) -> Contrast:
    """The operator's range, else the file's, else an automatic one."""
    opened, own = desk.live.opened, desk.display.contrasts.get(desk.display.show_enhanced)
    if own is None and opened and opened.image.window and picture is opened.picture:
        low, high = opened.image.window
        return low / picture.unit, high / picture.unit
    return own or picture.contrast


def backdrop(desk: Desk) -> Backdrop | None:
    picture = shown_picture(desk)
    if picture is None:
        return None
    low, high = shown_contrast(desk, picture)
    return Backdrop(picture.pixels, *((high, low) if desk.display.inverted else (low, high)))


def active_overlay(desk: Desk) -> Overlay | None:
    outcome, outline = desk.live.final(), desk.display.outline
    if outcome is None:
        return None
    colour = desk.colours[desk.workspace.recipe.method]
    return Overlay(((outcome.mask, 1),), _tints(255 if outline else _FILL_ALPHA, colour), outline)


def plain_overlay(outcome: Outcome, colour: str) -> Overlay:
    return Overlay(((outcome.mask, 1),), _tints(_TILE_ALPHA, colour))


def tile_overlay(desk: Desk, method: str) -> Overlay | None:
    outcome, active = desk.live.outcome(method), desk.workspace.recipe.method
    if outcome is None:
        return None
    colour, mode = desk.colours[method], desk.display.tile_mode
    if mode == "errors" and (reference := desk.live.get("reference")):
        colours = _tints(_TILE_ALPHA, theme.FALSE_MARK, theme.MISS, theme.HIT)
        return Overlay(((outcome.mask, 1), (reference, 2)), colours)
    if mode == "difference" and method != active and (other := desk.live.outcome(active)):
        colours = _tints(_TILE_ALPHA, colour, desk.colours[active], "#ffffff")
        return Overlay(((outcome.mask, 1), (other.mask, 2)), colours)
    if outcome.classes:
        colours = _tints(170, *theme.CLASS_COLOURS)
        return Overlay(tuple((pixels, 1) for pixels in outcome.classes), colours)
    return plain_overlay(outcome, colour)


def _tints(alpha: int, *colours: str) -> tuple[int, ...]:
    return tuple(alpha << 24 | int(colour[1:], 16) for colour in colours)
