"""The output folder: where things go in it, and the records that let a run be resumed.

Each mask has a record, which is written after it and removed before it is replaced. So whenever
a run is killed, a record vouches for whole outputs. The summaries are made from the records alone.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of
from workbench.formats.locks import take_lock
from workbench.formats.raw import RawLayout
from workbench.formats.writers.atomic import atomic_write
from workbench.model.batch.naming import frame_name
from workbench.model.batch.request import EXTRA_KINDS, BatchRequest, digest
from workbench.model.batch.rows import Measured, Row
from workbench.model.batch.sources import Source
from workbench.model.findings.scores import Scores
from workbench.model.inspection.judged import JudgedFrames
from workbench.model.recipe.tables import recipe_from_dict, recipe_to_dict

PICTURE_FOLDERS = ("masks", *EXTRA_KINDS)
_LEDGER = ".batch"
_PLAN = "plan.jsonl"
_PLANNED = (
    *("methods", "invert_reference", "overlays", "reports", "dicom_copies", "workbook", "frame"),
    *("max_megapixels", "foreground", "rank_by", "version"),
)
_DAMAGE = (OSError, ValueError, TypeError, KeyError)


@dataclass(frozen=True, order=True)
class Extra:
    """An overlay, a report or a DICOM copy."""

    path: str
    """From the output folder."""
    sha256: str = ""
    """Of the file as it was written."""
    shows: str = ""
    """A digest of what it was made from."""
    stale: bool = True

    @property
    def kind(self) -> str:
        return self.path.partition("/")[0]


@dataclass(frozen=True, kw_only=True)
class Record:
    source: str
    settings: str
    """The request's fingerprint."""
    measured: Measured
    subject: str = ""
    """The frame and the method."""
    inputs: str = ""
    """A digest of the method, the image and its reference. Empty after a failure."""
    output: str = ""
    """The outputs' name, if there are any."""
    mask_hash: str = ""
    extras: list[Extra] = field(default_factory=list)
    source_hash: str = ""
    """Of the image that the mask was made for."""
    markup: dict[str, Any] | None = None
    """Of a correction. With its recipe in it, it makes the mask and all else again."""


def is_batch_folder(folder: Path) -> bool:
    return (folder / _LEDGER / _PLAN).is_file()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise WorkbenchError(f"Cannot make the folder {folder}: a file has that name.") from None
    except OSError as error:
        raise WorkbenchError(f"Cannot make the folder {folder}: {cause_of(error)}.") from error


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the only writer. The system frees the lock of a killed process."""
    make_folder(folder)
    make_folder(folder / _LEDGER / "records")
    try:
        lock = (folder / _LEDGER / "lock").open("ab")
    except OSError as error:
        raise WorkbenchError(f"Cannot write in {folder}: {cause_of(error)}.") from error
    with lock:
        if not take_lock(lock):
            raise WorkbenchError(f"Another batch is running in {folder}.")
        yield


def mask_path(folder: Path, output: str) -> Path:
    return folder / "masks" / f"{output}.png"


def extra_path(kind: str, output: str) -> str:
    return f"{kind}/{output}{EXTRA_KINDS[kind]}"


@dataclass(frozen=True)
class Slot:
    """The place of one frame's outputs by one method."""

    request: BatchRequest
    source: Source
    name: str
    frame: int
    method: str

    @property
    def path(self) -> Path:
        return self.request.folder / _LEDGER / "records" / digest(self.output(1), self.frame)

    @property
    def subject(self) -> str:
        return f"{self.frame} {self.method}"

    def output(self, frames: int) -> str:
        name = frame_name(self.name, self.frame, frames)
        return name if len(self.request.methods) == 1 else f"{self.method}/{name}"

    def record(self, measured: Measured, **fields: Any) -> Record:
        source, settings = str(self.source.path), self.request.fingerprint
        return Record(
            source=source, settings=settings, measured=measured, subject=self.subject, **fields
        )

    def save(self, record: Record, indications: Iterable[Iterable[object]] = ()) -> None:
        """The record on the first line, and then a line for each indication."""
        _write_lines(self.path, [asdict(record)], map(list, indications))

    def indications(self) -> Iterator[list[object]]:
        with self.path.open("rb") as file:
            next(file)
            yield from map(json.loads, file)

    def row(self, record: Record | None) -> Row:
        """A record of other settings or another source leaves the row not done."""
        source, request = self.source, self.request
        if record and (record.source, record.settings) != (str(source.path), request.fingerprint):
            record = None
        folder, extras = request.folder, record.extras if record else []
        return Row(
            **vars(record.measured if record else Measured()),
            source=source.path,
            file=source.label,
            name=self.name,
            frame=self.frame,
            method=self.method,
            mask=mask_path(request.folder, record.output) if record and record.output else None,
            reference=source.reference,
            stale=tuple(
                extra.path for extra in extras if extra.stale and (folder / extra.path).is_file()
            ),
        )


def read_record(path: Path) -> Record | None:
    """None if it is missing or damaged: then the work is done again."""
    try:
        with path.open("rb") as file:
            fields = json.loads(file.readline())
        own = fields.pop("measured")
        own |= {
            key: tuple(own[key]) for key in ("thresholds", "exceeded", "warnings") if key in own
        }
        own["scores"] = own["scores"] and Scores(**own["scores"])
        fields["extras"] = [Extra(**extra) for extra in fields.get("extras", [])]
        if reviews := fields.get("reviews"):  # as format version 1 has them
            fields["markup"] = {"frame": 0, "reviews": reviews}
        known = {key: value for key, value in fields.items() if key in Record.__annotations__}
        return Record(measured=Measured(**own), **known)
    except _DAMAGE:
        return None


def record_paths(folder: Path) -> Iterator[Path]:
    return (folder / _LEDGER / "records").iterdir()


@dataclass(frozen=True)
class Plan:
    """A request with its inputs listed and named. Its `methods` are never empty."""

    request: BatchRequest
    sources: list[Source]
    names: list[str]
    passed_over: list[str] = field(default_factory=list)
    """The other files among the inputs. They are not saved."""
    judged: JudgedFrames = field(default_factory=dict)

    @property
    def scoring(self) -> bool:
        return any(source.reference for source in self.sources)

    def frames(self) -> Iterator[list[tuple[Slot, Row]]]:
        """Each frame's rows, a method to each, read from the records as they are needed."""
        for source, name in zip(self.sources, self.names, strict=True):
            yield from frames_of(self.request, source, name)

    def save(self) -> None:
        request = self.request
        settings = {key: getattr(request, key) for key in _PLANNED}
        settings |= {"recipe": recipe_to_dict(request.recipe)}
        settings |= {"raw": request.raw and request.raw.model_dump()}
        listed = (
            [name, str(source.path), source.depth, source.reference and str(source.reference)]
            for source, name in zip(self.sources, self.names, strict=True)
        )
        _write_lines(request.folder / _LEDGER / _PLAN, [settings], listed)

    @classmethod
    def load(cls, folder: Path) -> "Plan":
        plan = cls(read_request(folder), [], [])
        with _plan_lines(folder) as lines:
            for name, path, depth, reference in islice(lines, 1, None):
                plan.names.append(name)
                plan.sources.append(Source(Path(path), depth, reference and Path(reference)))
        return plan


def read_request(folder: Path) -> BatchRequest:
    """The settings of the latest run in a folder, without its inputs."""
    with _plan_lines(folder) as lines:
        settings: dict[str, Any] = next(lines, {})
        settings["methods"] = tuple(settings["methods"])
        settings["planned_recipe"] = settings["recipe"]
        settings["recipe"] = recipe_from_dict(settings["recipe"])
        settings["raw"] = settings["raw"] and RawLayout(**settings["raw"])
        return BatchRequest((), folder.resolve(), **settings)


@contextmanager
def _plan_lines(folder: Path) -> Iterator[Iterator[Any]]:
    try:
        with (folder / _LEDGER / _PLAN).open("rb") as file:
            yield map(json.loads, file)
    except _DAMAGE:
        raise WorkbenchError(f"{folder} holds no results of a batch.") from None


def frames_of(request: BatchRequest, source: Source, name: str) -> Iterator[list[tuple[Slot, Row]]]:
    def rows(frame: int) -> list[tuple[Slot, Row]]:
        slots = (Slot(request, source, name, frame, method) for method in request.methods)
        return [(slot, slot.row(read_record(slot.path))) for slot in slots]

    yield (first := rows(request.frame or 0))
    if request.frame is None:
        yield from map(rows, range(1, max(row.frames for _, row in first)))


def _write_lines(path: Path, *parts: Iterable[object]) -> None:
    with atomic_write(path) as file:
        for part in parts:
            file.writelines(json.dumps(line).encode() + b"\n" for line in part)
