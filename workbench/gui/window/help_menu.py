"""The list of shortcuts, and what the program is."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMessageBox, QTreeWidgetItem

from workbench import __version__
from workbench.gui.context import WindowContext
from workbench.gui.widgets.controls import column, two_columns

_GESTURES = (
    ("Hide the masks", "hold Space"),
    ("Zoom", "wheel"),
    ("Pan with any tool", "middle drag"),
    ("Display contrast", "right drag"),
    ("Step the threshold", "Left, Right in the histogram"),
    ("Move a pointer on the image", "Shift+arrows; finely with Ctrl"),
    ("Click, or start and end a drag", "Shift+Enter"),
    ("Leave a tool", "Esc"),
)


def add_help(context: WindowContext) -> None:
    def shortcuts() -> None:
        native = QKeySequence.SequenceFormat.NativeText
        keyed = [one for one in context.commands.all() if one.shortcuts()]
        listed = [(one.text(), one.shortcut().toString(native)) for one in keyed]
        tree = two_columns(240)
        tree.addTopLevelItems([QTreeWidgetItem(pair) for pair in (*_GESTURES, *listed)])
        dialog = QDialog(context.window)
        dialog.setWindowTitle("Keys and mouse")
        dialog.setLayout(column(tree))
        dialog.resize(480, 600)
        dialog.finished.connect(dialog.deleteLater)
        dialog.show()

    def about() -> None:
        text = (
            f"Threshold Workbench {__version__}\n"
            "Thresholding for inspection images. MIT licence.\n\n"
            "It finds and measures indications. Whether a part is acceptable is your decision."
        )
        QMessageBox.about(context.window, "About", text)

    context.commands.add("Help", "Keys and mouse", "List the shortcuts", shortcuts, keys="F1")
    context.commands.add("Help", "About", "The version and the licence", about)
