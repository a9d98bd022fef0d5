"""What to ask before the window closes, apart from saving."""

from workbench.gui.context import WindowContext
from workbench.gui.widgets import dialogs


def may_abandon_run(context: WindowContext) -> bool:
    """True if no folder is being run, or the operator agrees to stop it."""
    if not context.jobs.running("batch"):
        return True
    text = (
        "A folder is being run, and closing stops it. What is done is kept: "
        "run the same folder again to do the rest."
    )
    return dialogs.ask(context.window, "Run on folder", text, ["Stop and close"]) != dialogs.CANCEL
