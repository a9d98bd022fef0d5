"""Questions that need an answer before the work goes on."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLayout,
    QMessageBox,
    QToolButton,
    QWidget,
)

from workbench.gui.context import WindowContext
from workbench.gui.theme import icon
from workbench.gui.widgets.controls import column

CANCEL = "Cancel"


def choose_files(
    context: WindowContext, title: str, filters: Sequence[str], many: bool = False
) -> list[Path]:
    dialog = _file_dialog(context, title, [*filters, "All files (*)"])
    modes = QFileDialog.FileMode
    dialog.setFileMode(modes.ExistingFiles if many else modes.ExistingFile)
    return _chosen(context, dialog)


def choose_file(context: WindowContext, title: str, filters: Sequence[str]) -> Path | None:
    return next(iter(choose_files(context, title, filters)), None)


def choose_folder(context: WindowContext, title: str) -> Path | None:
    dialog = _file_dialog(context, title, [])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return next(iter(_chosen(context, dialog)), None)


def choose_target(
    context: WindowContext,
    title: str,
    name: str,
    filters: Sequence[str],
    confirm: bool = True,
    folder: Path | None = None,
) -> Path | None:
    """A file to write. With `confirm`, the dialog asks before an existing one is replaced."""
    dialog = _file_dialog(context, title, filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not confirm)

    def follow(chosen: str) -> None:
        dialog.setDefaultSuffix(chosen.partition("*.")[2].split()[0].rstrip(")"))

    follow(filters[0])
    dialog.filterSelected.connect(follow)
    if folder is not None:
        dialog.setDirectory(str(folder))
    dialog.selectFile(name)
    return next(iter(_chosen(context, dialog, remember=folder is None)), None)


def ask(parent: QWidget, title: str, text: str, answers: Sequence[str]) -> str:
    """The chosen answer, or `CANCEL`. The first is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, title, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(CANCEL, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    pairs = zip(answers, buttons, strict=True)
    return next((answer for answer, button in pairs if button is box.clickedButton()), CANCEL)


def may_replace(parent: QWidget, paths: Iterable[Path]) -> bool:
    """Ask only if any of them exists."""
    existing = [path.name for path in paths if path.exists()]
    text = "These files exist:\n" + "\n".join(existing[:10]) + "\n…" * (len(existing) > 10)
    return not existing or ask(parent, "Replace files", text, ["Replace"]) != CANCEL


def confirm_form(parent: QWidget, title: str, content: QLayout, accept: str = "OK") -> bool:
    """Show `content` with two buttons. Read its widgets at once: they go with the dialog."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(420)
    standard = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
    buttons.button(standard.Ok).setText(accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(content, buttons, margin=12, spacing=12))
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def _file_dialog(context: WindowContext, title: str, filters: Sequence[str]) -> QFileDialog:
    dialog = QFileDialog(context.window, title, str(context.settings.value("folder", Path.home())))
    if filters:
        dialog.setNameFilters(filters)
    for name, arrow in (("back", "left"), ("forward", "right"), ("toParent", "up")):
        # Where the system has no file dialog, Qt's own has black arrows.
        if button := dialog.findChild(QToolButton, f"{name}Button"):
            button.setIcon(icon(f"arrow-{arrow}"))
    return dialog


def _chosen(context: WindowContext, dialog: QFileDialog, remember: bool = True) -> list[Path]:
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    if not accepted:
        return []
    paths = [Path(name) for name in dialog.selectedFiles()]
    if remember:
        context.settings.setValue("folder", str(paths[0].parent))
    return paths
