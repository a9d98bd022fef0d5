"""The most used commands, in one row. In a narrow window they give up their words."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from workbench.gui.context import WindowContext
from workbench.gui.flows.recipes import PRESETS
from workbench.gui.tools.toolbox import LARGEST_BRUSH
from workbench.gui.widgets.controls import action_button, menu_button, show_words, tooltip
from workbench.gui.widgets.number_box import NumberBox

_BRUSHES = ("Brush", "Eraser", "Paint defects", "Paint sound metal")


class Toolbar(QToolBar):
    def __init__(self, context: WindowContext) -> None:
        super().__init__("Toolbar")
        self._context = context
        self._labelled: list[QToolButton] = []
        self.setObjectName("toolbar")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.toggleViewAction().setVisible(False)
        presets = menu_button("Preset", "Start from a ready recipe", context.commands.menu(PRESETS))
        self._add("Open")
        self._add("Save the inspection", text=False)
        self.addSeparator()
        self.addWidget(presets)
        self._add("Dark defects", "Bright defects")
        self.addSeparator()
        self._add(
            "Pan", "Rectangle", "Add an indication", "Brush", "Eraser", "False call by clicking"
        )
        self._add("Profile", "Ruler", "Arrow or note", text=False)
        self.brush_size = NumberBox(low=1, high=2 * LARGEST_BRUSH, whole=True, unit="px")
        self.brush_size.setToolTip(tooltip("The brush's diameter; , and . change it"))
        self.brush_size.edited.connect(self._set_brush)
        self._brush_slot = self.addWidget(self.brush_size)
        self.addSeparator()
        self._add("Undo", "Redo", text=False)
        spring = QWidget()
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spring)
        self._add("Report")
        export = action_button(context.commands["Export mask"], text=True)
        export.setObjectName("primary")
        self.addWidget(export)
        context.display.events.brush_radius.connect(self._follow)
        for name in _BRUSHES:
            context.commands[name].toggled.connect(self._follow)
        # Measured while the brush's size shows, so that choosing a brush moves no button.
        self._show_words(False)
        self.setMinimumWidth(self.sizeHint().width())
        self._show_words(True)
        self._full_width = self.sizeHint().width()
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_words(self.width() >= self._full_width)
        super().resizeEvent(event)

    def _show_words(self, shown: bool) -> None:
        show_words(self._labelled, shown)
        if layout := self.layout():
            layout.invalidate()

    def _add(self, *names: str, text: bool = True) -> None:
        for name in names:
            button = action_button(self._context.commands[name])
            self.addWidget(button)
            if text and not button.icon().isNull():
                self._labelled.append(button)

    def _follow(self) -> None:
        self.brush_size.show_value(round(2 * self._context.display.brush_radius))
        self._brush_slot.setVisible(
            any(self._context.commands[name].isChecked() for name in _BRUSHES)
        )

    def _set_brush(self, diameter: object) -> None:
        if isinstance(diameter, int | float) and diameter > 0:
            self._context.display.brush_radius = min(max(diameter / 2, 0.7), LARGEST_BRUSH)
