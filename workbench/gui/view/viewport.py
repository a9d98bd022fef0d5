"""The part of the image that is looked at. Every view fits the same part into its own size."""

from PySide6.QtCore import QObject, QPointF, QRectF, QSize, QSizeF, Signal
from PySide6.QtGui import QTransform

from workbench.algorithms.arrays import Box, Shape

_LEAST_SPAN = 6


def box_of(part: QRectF) -> Box | None:
    """The whole pixels that a part touches; None if it is empty."""
    box = part.toAlignedRect()
    if box.isEmpty():
        return None
    return slice(box.top(), box.bottom() + 1), slice(box.left(), box.right() + 1)


class Viewport(QObject):
    changed = Signal()
    reshaped = Signal()
    """`aspect` or `tile_aspect` may have changed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.whole = QRectF(0, 0, 1, 1)
        self.part = QRectF(self.whole)
        self.turn = QTransform()
        """How the image is turned and mirrored on screen, by quarter turns."""
        self._tile_bounds: QRectF | None = None

    @property
    def aspect(self) -> float:
        """The image's width over its height, on screen."""
        return self._aspect_of(self.whole)

    @property
    def tile_aspect(self) -> float:
        return self._aspect_of(self._tile_bounds or self.whole)

    @property
    def tile_part(self) -> QRectF:
        """The part, cut down and moved as little as keeps it within the tiles' bounds."""
        if (bounds := self._tile_bounds) is None:
            return self.part
        size = self.part.size().boundedTo(bounds.size())
        room = bounds.adjusted(0, 0, -size.width(), -size.height())
        corner = self.part.center() - QPointF(size.width(), size.height()) / 2
        return QRectF(_nearest(corner, room), size)

    def keep_tiles_to(self, box: Box | None) -> None:
        bounds = None
        if box is not None:
            rows, columns = box
            bounds = QRectF(QPointF(columns.start, rows.start), QPointF(columns.stop, rows.stop))
        if bounds != self._tile_bounds:
            self._tile_bounds = bounds
            self.changed.emit()
            self.reshaped.emit()

    def turn_by(self, more: QTransform | None) -> None:
        """Turn or mirror what is on screen; None goes back to the image as it is stored."""
        self.turn = QTransform() if more is None else self.turn * more
        self.changed.emit()
        self.reshaped.emit()

    def turned(self, size: QSize | QSizeF) -> QSizeF:
        """A size on screen, along the image's own axes; or the other way round."""
        return QSizeF(size) if self.turn.m11() else QSizeF(size).transposed()

    def show_image(self, shape: Shape) -> None:
        """An image of the same size keeps the zoom, for stepping through frames."""
        whole = QRectF(0, 0, shape[1], shape[0])
        if whole != self.whole:
            self.whole = whole
            self.fit()

    def fit(self) -> None:
        self.look_at(self.whole)

    def look_at(self, part: QRectF) -> None:
        """Show that part, moved as little as keeps its centre on the image."""
        self.part = QRectF(part)
        self.part.moveCenter(_nearest(part.center(), self.whole))
        self.changed.emit()

    def pan(self, by: QPointF) -> None:
        self.look_at(self.part.translated(by))

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        span = max(self.part.width(), self.part.height())
        widest = 2 * max(self.whole.width(), self.whole.height())
        factor = span / min(max(span / factor, min(_LEAST_SPAN, span)), max(widest, span))
        about = self.part.center() if about is None else about
        corner = about + (self.part.topLeft() - about) / factor
        self.look_at(QRectF(corner, self.part.size() / factor))

    def _aspect_of(self, part: QRectF) -> float:
        size = self.turned(part.size())
        return size.width() / size.height()


def _nearest(point: QPointF, room: QRectF) -> QPointF:
    x = min(max(point.x(), room.left()), room.right())
    return QPointF(x, min(max(point.y(), room.top()), room.bottom()))
