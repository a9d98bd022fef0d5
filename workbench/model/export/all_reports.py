"""The reports of all the finished images of an inspection."""

from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

from workbench.model.export.catalogue import Exports
from workbench.model.inspection.inspection import Inspection
from workbench.model.inspection.judged import Judged
from workbench.model.inspection.markup import Markup, Signature
from workbench.model.inspection.particulars import Particulars
from workbench.model.live.open_image import OpenImage, open_entry


class Planned(NamedTuple):
    path: Path
    inspection: Inspection
    """Showing the frame to report."""


def signed(inspection: Inspection, signature: Signature, general: Particulars) -> Inspection:
    """With every finished frame signed. A signature that is there stays."""

    def sign(markup: Markup) -> Markup:
        if markup.signature or not markup.finished:
            return markup
        return replace(markup, signature=signature, particulars=markup.particulars or general)

    entries = (
        replace(entry, markups=tuple((frame, sign(markup)) for frame, markup in entry.markups))
        for entry in inspection.entries
    )
    return replace(inspection, entries=tuple(entries))


def plan_reports(inspection: Inspection, folder: Path) -> list[Planned]:
    """Each under a name of its own, even where images of two folders share theirs."""
    planned: dict[str, Planned] = {}
    for index, entry in enumerate(inspection.entries):
        for frame, markup in entry.markups:
            if markup.finished:
                stem = entry.path.stem if entry.path else f"{entry.sample}-sample"
                stem += f"-frame-{frame}" * bool(frame)
                names = (f"{stem}{f'-{n}' * (n > 1)}-report.pdf" for n in count(1))
                name = next(one for one in names if one.casefold() not in planned)
                planned[name.casefold()] = Planned(folder / name, inspection.showing(index, frame))
    return list(planned.values())


def open_as_judged(inspection: Inspection, max_megapixels: float) -> OpenImage:
    """The shown frame. It is refused if its file has changed since the work on it."""
    entry = inspection.entry
    opened = open_entry(entry, max_megapixels)
    if entry.path and opened.sha256 and entry.markup.judged:
        Judged(inspection.recipe, entry.markup, entry.sha256).check(entry.path, opened.sha256)
    return opened


def write_report(planned: Planned, max_megapixels: float) -> None:
    inspection, signature = planned.inspection, planned.inspection.entry.markup.signature
    assert signature is not None
    opened = open_as_judged(inspection, max_megapixels)
    exports = Exports(opened, replace(inspection, inspector=signature.name))
    exports.report(planned.path, signature.date)
