"""What a report says, apart from how it is laid out. Lengths are millimetres of paper."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from workbench.algorithms.arrays import Floats, Pixels
from workbench.formats.writers.histogram_chart import Chart

TEXT_WIDTH = 180
MASK_COLOUR, FLAG_COLOUR, REGION_COLOUR = "#00a6ff", "#ff8a1f", "#f0e442"
Facts: TypeAlias = Sequence[tuple[str, str]]


class Column(NamedTuple):
    heading: str
    unit: str
    width: float
    numeric: bool = True


class Row(NamedTuple):
    cells: Sequence[str]
    remarks: Facts
    state: Literal["plain", "flagged", "rejected"]


@dataclass(frozen=True, eq=False)
class Figure:
    picture: Pixels | bytes
    """The bytes are a PNG, for a report that has to wait for many others."""
    size: tuple[float, float]
    """Width and height."""
    caption: str
    scale_bar: tuple[float, str] | None = None
    labels: Sequence[str] = ()
    flagged: Sequence[bool] = ()
    boxes: Floats = field(default_factory=lambda: np.empty((0, 4)))
    """Top, left, bottom and right of what each label names."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Report:
    title: str
    image_name: str
    author: str
    date: str
    creator: str
    firm: str
    logo: bytes
    """A PNG, or nothing."""
    job: Facts
    result: Facts
    breaches: Sequence[str]
    identity: Facts
    quality: Facts
    limits: Facts
    recipe: Facts
    signature: Facts
    statement: str
    chart: Chart
    overview: Figure
    sections: Sequence[Figure]
    legend: str
    numbered: int
    """How many indications the sections would number if there were room."""
    columns: Sequence[Column]
    rows: Sequence[Row]
    table_note: str

    def texts(self) -> Iterator[str]:
        """All that may hold a user's words."""
        yield from (self.image_name, self.firm, *self.breaches)
        for facts in (self.job, self.result, self.identity, self.limits, self.recipe):
            yield from (name + text for name, text in facts)
        yield from (text for row in self.rows for _, text in row.remarks)


class Outcome(NamedTuple):
    """One image's line on the first page of a report of many."""

    image: str
    result: str
    counts: str
    remarks: Sequence[str]
    alarming: bool
    report: Report | None
    """None if it could not be made, which the remarks explain."""
