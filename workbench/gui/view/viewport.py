"""The part of the image that is looked at. Every view fits the same part into its own size."""

from PySide6.QtCore import QObject, QPointF, QRectF, QSizeF, Signal

from workbench.algorithms.arrays import Shape

_LEAST_SPAN = 6


class Viewport(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.whole = QRectF(0, 0, 1, 1)
        self.part = QRectF(self.whole)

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
        centre = part.center()
        x = min(max(centre.x(), 0), self.whole.width())
        y = min(max(centre.y(), 0), self.whole.height())
        self.part.moveCenter(QPointF(x, y))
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

    def scale_in(self, size: QSizeF) -> float:
        """Screen pixels for each image pixel, in a view of that size."""
        fitted = min(size.width() / self.part.width(), size.height() / self.part.height())
        return max(fitted, 1e-9)
