"""Results go to standard output; remarks and progress to standard error."""

import json
import math
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from workbench.cli.usage import printable
from workbench.lazy import lazy_imports

with lazy_imports():
    from rich import progress
    from rich.console import Console


_LOG_SECONDS = 10


def say(text: object = "") -> None:
    print(printable(text))


def remark(text: object) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def print_json(value: object) -> None:
    """ASCII alone, so that it reads the same in every console encoding."""
    print(json.dumps(_plain(value), indent=2, allow_nan=False))


def _plain(value: Any) -> object:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value


def percent(share: float) -> str:
    return f"{100 * share:.3g} %"


def thresholds_text(thresholds: Iterable[float]) -> str:
    return ", ".join(f"{threshold:.6g}" for threshold in thresholds)


def measure_text(value: float | None) -> str:
    return "" if value is None else str(value) if isinstance(value, int) else f"{value:.4f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def print_pairs(pairs: Sequence[tuple[str, object]], indent: int = 0) -> None:
    width = min(max((len(name) for name, _ in pairs), default=0), 36)
    for name, value in pairs:
        say(f"{'':{indent}}{name:{width}}  {value}".rstrip())


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Names, then columns of numbers. What a terminal is too narrow for goes in a second table."""
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
    names, *columns = zip(*rows, strict=True)
    margin = [name.ljust(max(map(len, names))) for name in names]
    lines = margin
    for column in columns:
        width = max(map(len, column)) + 2
        if lines is not margin and len(lines[0]) + width >= room:
            print(*lines, "", sep="\n")
            lines = margin
        lines = [line + cell.rjust(width) for line, cell in zip(lines, column, strict=True)]
    print(*(line.rstrip() for line in lines), sep="\n")


@contextmanager
def progress_bar() -> Iterator[Callable[[float, float, str], None]]:
    """Gives `show(done, total, text)`: a bar on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():
        yield _progress_log()
        return
    bar = progress.Progress(
        progress.BarColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TimeRemainingColumn(),
        progress.TextColumn("left"),
        console=Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    task = bar.add_task("Starting", total=None)
    with bar:
        yield lambda done, total, text: bar.update(
            task, completed=done, total=total, description=printable(text)
        )


def _progress_log() -> Callable[[float, float, str], None]:
    started = logged = time.monotonic()

    def show(done: float, total: float, text: str) -> None:
        nonlocal logged
        if (now := time.monotonic()) - logged >= _LOG_SECONDS:
            logged = now
            left = timedelta(seconds=round((now - started) * (total - done) / done)) if done else ""
            remark(f"{text}, {left} left" if left else text)

    return show
