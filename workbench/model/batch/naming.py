"""A name for each input's outputs, which no other input's can clash with."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path

from workbench.model.batch.sources import Source, folded

_FRAME_ENDING = re.compile(r"\.frame-\d{4,}$")


def frame_name(name: str, frame: int, frames: int) -> str:
    return name if frames == 1 else f"{name}.frame-{frame:04}"


def assign_names(sources: Sequence[Source], pinned: Mapping[Path, str]) -> list[str]:
    """Subfolders and stem, joined by slashes. `pinned` sources keep the names that they have.

    Inputs that would share one get their extension, or their folder's name, or else a number.
    """
    names = [pinned.get(source.path, "") for source in sources]
    taken = {folded(name) for name in names if name}
    for style in _STYLES:
        wanted = {index: style(sources[index]) for index, name in enumerate(names) if not name}
        claims = Counter(map(folded, wanted.values()))
        for index, name in wanted.items():
            key = folded(name)
            stack, like_a_frame = _FRAME_ENDING.subn("", key)
            shadowed = like_a_frame and (stack in claims or stack in taken)
            if claims[key] == 1 and key not in taken and not shadowed:
                names[index] = name
                taken.add(key)
    numbers = count(1)
    for index, source in enumerate(sources):
        while not names[index]:
            name = f"{_with_extension(source)}_{next(numbers)}"
            names[index] = "" if folded(name) in taken else name
    return names


def _plain(source: Source) -> str:
    return "/".join((*source.subfolders, source.stem))


def _with_extension(source: Source) -> str:
    return _plain(source) + source.path.name.removeprefix(source.stem).replace(".", "_")


def _in_folder(style: Callable[[Source], str]) -> Callable[[Source], str]:
    return lambda source: f"{source.path.parents[source.depth].name}/{style(source)}".lstrip("/")


_STYLES = (_plain, _with_extension, _in_folder(_plain), _in_folder(_with_extension))
