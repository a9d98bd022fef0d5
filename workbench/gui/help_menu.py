"""The list of shortcuts, and what the program is."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QMessageBox, QTreeWidgetItem

from workbench import __version__
from workbench.gui.controls import column, two_columns
from workbench.gui.desk import Desk

_GESTURES = (
    ("Hide the masks", "hold Space"),
    ("Zoom", "wheel"),
    ("Pan with any tool", "middle drag"),
    ("Display contrast", "right drag"),
    ("Step the threshold", "Left, Right in the histogram"),
    ("Leave a tool", "Esc"),
)


def add_help(desk: Desk) -> None:
    def shortcuts() -> None:
        native = QKeySequence.SequenceFormat.NativeText
        keyed = [one for one in desk.commands.all() if one.shortcuts()]
        listed = [(one.text(), one.shortcut().toString(native)) for one in keyed]
        tree = two_columns(240)
        tree.addTopLevelItems([QTreeWidgetItem(pair) for pair in (*_GESTURES, *listed)])
        dialog = QDialog(desk.window)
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
        QMessageBox.about(desk.window, "About", text)

    desk.commands.add("Help", "Keys and mouse", "List the shortcuts", shortcuts, keys="F1")
    desk.commands.add("Help", "About", "The version and the licence", about)
