"""The tabs under the image. All but the histogram are loaded and built on first use."""

from functools import partial
from typing import cast

from PySide6.QtWidgets import QWidget

from workbench.gui.context import WindowContext
from workbench.gui.flows.opening import Opening
from workbench.gui.panels import indications
from workbench.gui.plots.histogram import HistogramPanel
from workbench.gui.widgets.tabs import LazyTabs
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.gui.panels.batch import BatchPage
    from workbench.gui.panels.quality import QualityPage
    from workbench.gui.panels.scores import ScoresPage
    from workbench.gui.panels.tuning import TuningPage
    from workbench.gui.plots.profile import ProfilePage
    from workbench.gui.plots.sweep import SweepPage


def analysis_tabs(context: WindowContext, opening: Opening) -> LazyTabs:
    def tuning() -> QWidget:
        return TuningPage(context)

    def batch() -> QWidget:
        return BatchPage(context, opening)

    makers = {
        "Histogram": lambda: HistogramPanel(context),
        "Scores": lambda: ScoresPage(context),
        "Indications": lambda: indications.IndicationsPage(context),
        "Profile": lambda: ProfilePage(context),
        "Tune": tuning,
        "Sweep": lambda: SweepPage(context),
        "Folder": batch,
        "Quality": lambda: QualityPage(context),
    }
    tabs, add = LazyTabs(makers), context.commands.add
    tabs.page("Histogram")
    tabs.setTabVisible(list(makers).index("Quality"), False)  # until it is asked for
    context.wants_tab.connect(tabs.bring_up)
    context.commands.separate("View")
    for number, name in enumerate(makers, 1):
        show = partial(tabs.bring_up, name)
        add("View/Tab", f"{name} tab", f"Go to the {name} tab", show, keys=f"Alt+{number}")
    indications.add_commands(
        context, lambda: cast(indications.IndicationsPage, tabs.bring_up("Indications"))
    )

    def folder() -> "BatchPage":
        return cast("BatchPage", tabs.bring_up("Folder"))

    context.commands.separate("Recipe")
    tip = "Correct the active tile's map by the painted examples and the verdicts"
    add(
        "Recipe",
        "Learn from examples",
        tip,
        lambda: cast("TuningPage", tabs.bring_up("Tune")).learn(),
    )
    add(
        "Recipe",
        "Tune by example",
        "Search for recipes that fit the painted examples and the references",
        lambda: cast("TuningPage", tabs.bring_up("Tune")).start_or_stop(),
    )
    add(
        "Recipe",
        "Sweep a parameter",
        "See how the result depends on one parameter",
        lambda: cast("SweepPage", tabs.bring_up("Sweep")).start(),
    )
    context.commands.separate("Recipe")
    tip, icon = "Run this recipe on every image of a folder", "folder-play-outline"
    add("Recipe", "Run on folder…", tip, lambda: folder().ask_and_run(), keys="Ctrl+B", icon=icon)
    tip, icon = "Review an earlier run", "folder-table-outline"
    add("Recipe", "Open a folder's results…", tip, lambda: folder().ask_and_load(), icon=icon)
    tip, icon = "Put the present mask in the run's results", "content-save-edit-outline"
    add("Recipe", "Save the correction", tip, lambda: folder().save_correction(), icon=icon)
    return tabs
