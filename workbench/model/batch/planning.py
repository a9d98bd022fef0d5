"""Lists and names a batch's inputs, and makes sure that no output can land on one."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from workbench.algorithms.registry import METHODS
from workbench.errors import WorkbenchError
from workbench.model.batch.inputs import gather_sources
from workbench.model.batch.ledger import (
    PICTURE_FOLDERS,
    Plan,
    frames_of,
    is_batch_folder,
    read_record,
)
from workbench.model.batch.naming import assign_names
from workbench.model.batch.outputs import is_handiwork
from workbench.model.batch.request import BatchRequest
from workbench.model.batch.sources import Source
from workbench.model.batch.summaries import TABLES
from workbench.model.findings.scores import column


def make_plan(given: BatchRequest) -> Plan:
    """Nothing is written yet."""
    methods = tuple(dict.fromkeys(METHODS[id].id for id in given.methods or [given.recipe.method]))
    # The request goes out with every task, so it does not carry the list of inputs along.
    request = replace(
        given,
        inputs=(),
        judged={},
        folder=given.folder.resolve(),
        recipe=given.recipe.with_method(methods[0]),
        methods=methods,
        rank_by=column(given.rank_by).key,
    )
    others: list[Source] = []
    sources = _gather(given, request.folder, others.append)
    names = assign_names(sources, {})
    pinned = _corrected_names(request.folder, sources, names)
    recipe_path = given.recipe_path and given.recipe_path.resolve()
    passed_over = [one.label for one in others if one.path != recipe_path]
    names = assign_names(sources, pinned) if pinned else names
    return Plan(request, sources, names, passed_over, given.judged)


def _gather(
    given: BatchRequest, folder: Path, passed_over: Callable[[Source], object]
) -> list[Source]:
    own = {(folder / name).resolve() for name in PICTURE_FOLDERS}
    named = {path.resolve() for path in given.inputs if path.is_dir()}
    if given.references is not None:
        named.add(references := given.references.resolve())
        if any(references.is_relative_to(place) for place in own):
            raise _in_the_way(references, folder)

    @cache
    def is_output(place: Path) -> bool:
        """Of this batch; or of another, unless the user named that very folder."""
        if place.resolve() in own:
            if not is_batch_folder(folder):
                raise _in_the_way(place, folder)
            return True
        if place == place.parent or (place in named and own.isdisjoint(place.parents)):
            return False
        earlier = place.name in PICTURE_FOLDERS and is_batch_folder(place.parent)
        return earlier or is_output(place.parent)

    def pass_over(other: Source) -> None:
        place = other.path.parent
        if not (is_batch_folder(place) and other.path.name in (*TABLES, "recipe.toml")):
            with suppress(WorkbenchError):
                if not is_output(place):
                    passed_over(other)

    return gather_sources(
        given.inputs, given.references, lambda path: is_output(path.parent), pass_over
    )


def _in_the_way(place: Path, folder: Path) -> WorkbenchError:
    return WorkbenchError(
        f"{place} holds inputs, and a batch in {folder} would write there. Choose another folder."
    )


def _corrected_names(folder: Path, sources: list[Source], names: list[str]) -> dict[Path, str]:
    """A new clash must not part an input from its corrected mask."""
    pinned = {}
    with suppress(WorkbenchError):
        earlier = Plan.load(folder)
        now = {source.path: name for source, name in zip(sources, names, strict=True)}
        for source, name in zip(earlier.sources, earlier.names, strict=True):
            if now.get(source.path, name) != name and any(
                row.mask and is_handiwork(row.mask, read_record(slot.path))
                for rows in frames_of(earlier.request, source, name)
                for slot, row in rows
            ):
                pinned[source.path] = name
    return pinned
