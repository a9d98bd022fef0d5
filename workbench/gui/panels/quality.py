"""The image's quality: the duplex-wire gauge's profile, SNR, and the thinnest wire seen."""

from collections.abc import Hashable

import numpy as np
import pyqtgraph as pg

from workbench.algorithms.measure.duplex import RESOLVED, Duplex
from workbench.gui import theme
from workbench.gui.context import WindowContext
from workbench.gui.page import Page
from workbench.gui.plots.plot import Plot
from workbench.gui.tools.quality import change_checks
from workbench.gui.widgets.controls import (
    Choice,
    action_button,
    column,
    icon_button,
    label,
    row,
    spare_label,
    tooltip,
)
from workbench.model.findings.quality import Quality, measure_quality
from workbench.model.inspection.quality import WIRE_DIAMETERS, QualityChecks, wire_text

_ADVICE = "Drag across the duplex-wire gauge, and click an even area for its SNR."


class QualityPage(Page):
    def __init__(self, context: WindowContext) -> None:
        super().__init__(context, ("state",))
        self._asked: Hashable = None
        self.plot = Plot()
        self.profile = self.plot.line(theme.TEXT)
        self.dips: list[pg.TextItem] = []
        self.figures, self.remark = spare_label(muted=False), spare_label()
        self.remark.setContentsMargins(8, 0, 0, 2)
        wires = [(number + 1, wire_text(number + 1)) for number in range(len(WIRE_DIAMETERS))]
        self.wire = Choice([(None, "not noted"), *wires], lambda w: change_checks(context, wire=w))
        self.wire.setAccessibleName("Thinnest wire")
        self.wire.setToolTip(tooltip("The thinnest single wire that you can see"))
        tools = (
            action_button(context.commands[name], text=True) for name in ("Duplex wire", "SNR")
        )
        clear = icon_button(
            "close",
            "Remove the line and the box",
            lambda: change_checks(context, duplex=None, snr=None),
        )
        top = row(*tools, clear, self.figures, label("Thinnest wire"), self.wire, margin=2)
        self.setLayout(column(top, self.remark, self.plot, spacing=0))

    def refresh(self) -> None:
        context, opened = self.context, self.context.live.opened
        checks = context.workspace.markup.quality or QualityChecks()
        self.wire.show_value(checks.wire)
        spacing = None if opened is None else context.workspace.recipe.spacing_for(opened.image)
        asked = None if opened is None else opened.key, opened and opened.sha256, spacing, checks
        if asked == self._asked:
            return
        self._asked = asked
        self._show(Quality())
        context.jobs.cancel("quality")
        if opened is not None and (checks.duplex or checks.snr):
            context.jobs.submit(
                "files",
                lambda job: job.send(self._show, measure_quality(opened.image, spacing, checks)),
                key="quality",
            )

    def _show(self, quality: Quality) -> None:
        figures = [f"{name} {text}" for name, text in quality.facts() if name != "Thinnest wire"]
        self.figures.setText("   " + "     ".join(figures))
        said = " ".join((*quality.refusals, *quality.warnings))
        self.remark.setText(said or _ADVICE)
        self.remark.setVisible(bool(said or not figures))
        self.remark.setToolTip(tooltip(said))
        self.remark.setStyleSheet(f"color: {theme.WARNING if said else theme.MUTED}")
        self.profile.clear()
        while self.dips:
            self.plot.removeItem(self.dips.pop())
        if quality.duplex is not None:
            self._draw(quality.duplex)

    def _draw(self, duplex: Duplex) -> None:
        values = duplex.profile.smoothed(duplex.profile.pixel / 3)
        self.profile.setData(duplex.profile.distances, values)
        top = float(values.max() + 0.6 * np.ptp(values))
        for pair in duplex.pairs:
            colour = theme.TEXT if pair.dip >= RESOLVED else theme.MUTED
            colour = theme.REGION if pair.number == duplex.number else colour
            self.dips.append(
                pg.TextItem(f"D{pair.number}\n{pair.dip:.0%}", colour, anchor=(0.5, 0))
            )
            self.dips[-1].setPos(pair.centre, top)
            self.plot.addItem(self.dips[-1], ignoreBounds=True)
        self.plot.box.setRange(
            xRange=(0, duplex.profile.distances[-1]), yRange=(values.min(), top), padding=0.01
        )
