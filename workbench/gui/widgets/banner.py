"""Messages above the image, which do not interrupt the work."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from workbench.gui import theme
from workbench.gui.widgets.controls import button, clear, icon_button, label, row


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._offers = row()
        layout = row(self._offers, icon_button("close", "Dismiss", self.hide), margin=6)
        layout.insertWidget(0, self.message, 1)
        self.setLayout(layout)
        self.hide()

    def warn(self, text: str, offers: Mapping[str, Callable[[], object]] | None = None) -> None:
        """Show a message, with a button for each thing that can be done about it."""
        self.setStyleSheet(
            f"#banner {{ background: #3a3020; border-left: 3px solid {theme.WARNING}; }}"
        )
        self.message.setText(text)
        clear(self._offers)
        for name, act in (offers or {}).items():
            self._offers.addWidget(button(name, name, self._closing(act)))
        self.show()

    def _closing(self, act: Callable[[], object]) -> Callable[[], None]:
        def run() -> None:
            self.hide()
            act()

        return run
