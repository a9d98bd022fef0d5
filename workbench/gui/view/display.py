"""How things are shown. Nothing here changes a result."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal, TypeAlias

from psygnal import SignalGroupDescriptor

from workbench.algorithms.arrays import Box, Point
from workbench.gui.view.filters import Filter

TileMode: TypeAlias = Literal["masks", "errors", "difference"]
Contrast: TypeAlias = tuple[float, float]


@dataclass
class Line:
    start: Point
    end: Point


@dataclass
class Display:
    """Setting a field emits the signal of the same name in `events`."""

    events: ClassVar[SignalGroupDescriptor] = SignalGroupDescriptor()

    show_enhanced: bool = False
    contrasts: dict[bool, Contrast] = field(default_factory=dict)
    """The operator's own display range for the original (False) and the enhanced image (True)."""
    inverted: bool = False
    followed: Box | None = None
    """The part in view, while the contrast follows it."""
    filter: Filter | None = None
    loupe: bool = False
    outline: bool = False
    mask_hidden: bool = False
    tile_mode: TileMode = "masks"
    enlarged: int | None = None
    """The id of the variant whose tile has all the room."""
    cursor: Point | None = None
    selected: tuple[int, int] | None = None
    """A pixel (row, column) of the selected indication."""
    mark: int | None = None
    """The place, among the markup's, of the mark that was touched last."""
    line: Line | None = None
    """The profile's line."""
    line_width: int = 5
    brush_radius: float = 6

    def set_contrast(self, contrast: Contrast | None) -> None:
        """Set the shown picture's display range; None goes back to the automatic one."""
        others = {key: kept for key, kept in self.contrasts.items() if key != self.show_enhanced}
        self.contrasts = others | ({self.show_enhanced: contrast} if contrast else {})

    def forget_image(self) -> None:
        self.contrasts, self.cursor, self.selected, self.line = {}, None, None, None
        self.mark = None
