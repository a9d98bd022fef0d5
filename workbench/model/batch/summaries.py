"""The tables of a batch, streamed from its records so that no archive is too large."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeAlias

from workbench.errors import WorkbenchError
from workbench.formats.writers.table import Rows, write_csv, write_workbook
from workbench.model.batch.ledger import Plan
from workbench.model.batch.rows import Row
from workbench.model.findings.scores import COLUMNS, rank_values, ranks
from workbench.model.findings.table import table_header

SUMMARY, INDICATIONS, RANKING = "summary.csv", "indications.csv", "ranking.csv"
WORKBOOK = "results.xlsx"
TABLES = SUMMARY, INDICATIONS, RANKING, WORKBOOK
_Table: TypeAlias = tuple[list[str], Rows]

_KEYS = [column.key for column in COLUMNS]
_COUNTS = ("found", "missed", "false")
_MOST_NAMED = 10
_LATER = ("assessment", "stale", "warnings", "region", "result")
"""These follow the released columns, which keep their places."""


@dataclass(frozen=True)
class Standing:
    """A method over the whole set."""

    method: str
    rank: int | None
    rank_by_s: int | None
    measures: dict[str, float]
    """Means over the images; sums for the indications found, missed and false."""


@dataclass
class Totals:
    """Counts of rows, as the summary has them."""

    rows: int = 0
    failed: int = 0
    not_done: int = 0
    no_threshold: int = 0
    within: int = 0
    exceeding: int = 0
    undecided: int = 0
    corrected: int = 0
    reused: int = 0
    stopped: bool = False
    stale: int = 0
    """Overlays and reports that no longer match their masks."""
    passed_over: list[str] = field(default_factory=list)
    """The files among the inputs that hold no film."""
    old_tables: list[str] = field(default_factory=list)
    """Those of an earlier run, which this one was not asked to make."""
    scored: int = 0
    """The frames behind `ranking`: every method scored them, and nobody corrected them."""
    ranking: list[Standing] = field(default_factory=list)
    """Best first."""
    paired: bool = False
    """Whether any image has a reference."""

    @property
    def passed_over_text(self) -> str:
        """The first of each kind is named before a second of any."""
        seen: Counter[str] = Counter()

        def turn(name: str) -> int:
            seen[Path(name).suffix] += 1
            return seen[Path(name).suffix]

        names = sorted(self.passed_over, key=turn)
        more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        files = "1 file that holds" if len(names) == 1 else f"{len(names):,} files that hold"
        return f"Skipped {files} no film that can be read: {', '.join(names[:_MOST_NAMED])}{more}."


def table_names(plan: Plan) -> list[str]:
    """The tables that a run makes."""
    return [SUMMARY, INDICATIONS, *[RANKING] * plan.scoring, *[WORKBOOK] * plan.request.workbook]


def write_summaries(plan: Plan) -> Totals:
    """A table that cannot be written does not keep the others from it."""
    folder, tally, faults = plan.request.folder, _Tally(plan), []
    totals = tally.totals

    def attempt(write: Callable[..., None], name: str, *content: Any) -> None:
        try:
            write(folder / name, *content)
        except WorkbenchError as error:
            faults.append(str(error))

    attempt(write_csv, SUMMARY, tally.header, lines := tally.lines())
    deque(lines, 0)  # the tally must be whole even if they were not wanted
    totals.ranking, units = tally.ranking(), sorted(tally.units) or ["px"]
    attempt(write_csv, INDICATIONS, *_indications(plan, units))
    if totals.ranking:
        attempt(write_csv, RANKING, *_ranking(totals))
    elif plan.scoring:
        (folder / RANKING).unlink(missing_ok=True)
    if plan.request.workbook:
        sheets: dict[str, _Table] = {"Summary": (tally.header, _Tally(plan).lines())}
        sheets["Indications"] = _indications(plan, units)
        sheets |= {"Ranking": _ranking(totals)} if totals.ranking else {}
        attempt(write_workbook, WORKBOOK, sheets)
    if faults:
        raise WorkbenchError(" ".join(faults))
    others = (name for name in TABLES if name not in table_names(plan))
    totals.old_tables = [name for name in others if (folder / name).is_file()]
    return totals


def _ranking(totals: Totals) -> _Table:
    lines = (
        [one.method, one.rank, one.rank_by_s, totals.scored, *one.measures.values()]
        for one in totals.ranking
    )
    return ["method", "rank", "rank_by_s", "images", *_KEYS], lines


class _Tally:
    """Gives the summary's lines, and adds them up on the way."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._sums: dict[str, Counter[str]] = defaultdict(Counter)
        self.totals = Totals(passed_over=plan.passed_over, paired=plan.scoring)
        self.units: set[str] = set()
        self.header = [
            *("file", "frame", "method", "status", "reason", "thresholds", "share", "count"),
            *("largest", "unit", "limits_exceeded", "corrected", "mask", "path"),
            *(["reference", *_KEYS, "rank", "rank_by_s"] if plan.scoring else []),
            *_LATER,
        ]

    def lines(self) -> Iterator[list[object]]:
        request = self._plan.request
        for frame in self._plan.frames():
            rows = [row for _, row in frame]
            self._add(rows)
            scores = [row.scores for row in rows if row.scores]
            places = zip(ranks(scores, request.rank_by), ranks(scores, "s"), strict=True)
            for row in rows:
                line = _line(row, request.folder)
                if row.scores is not None:
                    line += [row.reference, *(getattr(row.scores, key) for key in _KEYS)]
                    line += next(places)
                line += [None] * (len(self.header) - len(_LATER) - len(line))
                yield [
                    *line,
                    row.assessment,
                    "; ".join(row.stale),
                    " ".join(row.warnings),
                    row.region,
                    row.result,
                ]

    def ranking(self) -> list[Standing]:
        images = self.totals.scored
        if not images:
            return []
        measures = [
            {key: sums[key] if key in _COUNTS else round(sums[key] / images, 8) for key in _KEYS}
            for sums in self._sums.values()
        ]
        chosen, by_s = (
            rank_values([own[key] for own in measures], key)
            for key in (self._plan.request.rank_by, "s")
        )
        standings = map(Standing, self._sums, chosen, by_s, measures)
        return sorted(standings, key=lambda standing: standing.rank or 0)

    def _add(self, rows: list[Row]) -> None:
        totals = self.totals
        for row in rows:
            totals.rows += 1
            totals.failed += row.status == "failed"
            totals.not_done += row.status == "not done"
            totals.no_threshold += row.status == "no threshold"
            totals.within += row.assessment == "within limits"
            totals.exceeding += row.assessment == "over limits"
            totals.undecided += row.undecided
            totals.stale += len(row.stale)
            totals.corrected += row.corrected
        self.units.update(row.unit for row in rows if row.unit)
        if all(row.scores and not row.corrected for row in rows):
            totals.scored += 1
            for row in rows:
                self._sums[row.method].update(vars(row.scores))


def _line(row: Row, folder: Path) -> list[object]:
    # One threshold stays a number, which a spreadsheet can plot.
    several = "; ".join(map(str, row.thresholds))
    thresholds = row.thresholds[0] if len(row.thresholds) == 1 else several
    return [
        *(row.file, row.frame, row.method, row.status, row.reason, thresholds, row.share),
        *(row.count, row.largest, row.unit, " ".join(row.exceeded), "yes" * row.corrected),
        *(row.mask and row.mask.relative_to(folder).as_posix(), row.source),
    ]


def _indications(plan: Plan, units: list[str]) -> _Table:
    """Where only some images are calibrated, each size has a column for either unit."""
    side_by_side = zip_longest(*map(table_header, units))
    header = list(dict.fromkeys(name for names in side_by_side for name in names if name))
    header.insert(header.index("note") + 1, "path")  # where it was released

    def lines() -> Iterator[list[object]]:
        for frame in plan.frames():
            for slot, row in frame:
                if row.unit:
                    names = table_header(row.unit)
                    for values in slot.indications():
                        # An earlier release's record lacks the last columns.
                        own = dict(zip(names, values, strict=False), path=row.source)
                        yield [row.file, row.frame, row.method, *map(own.get, header)]

    return ["file", "frame", "method", *header], lines()
