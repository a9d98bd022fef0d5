"""The image files that a user means by some files and folders, and their reference masks."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.folders import list_images

_REFERENCE_ENDING = re.compile(r"[-_. ](mask|gt|label|ref|reference)$")


@dataclass(frozen=True, slots=True)
class Source:
    path: Path
    """Absolute."""
    depth: int = 0
    """How many subfolders lie between the folder that was named and the file."""
    reference: Path | None = None

    @property
    def subfolders(self) -> tuple[str, ...]:
        return self.path.parts[-1 - self.depth : -1]

    @property
    def stem(self) -> str:
        """The name without its extension. A number, as ends a DICOM identifier, is none."""
        return self.path.name if self.path.suffix[1:].isdigit() else self.path.stem

    @property
    def label(self) -> str:
        return "/".join((*self.subfolders, self.path.name))


def folded(name: str) -> str:
    """Equal for names that some file system takes for the same."""
    return unicodedata.normalize("NFC", name).casefold()


def gather_sources(
    inputs: Iterable[Path],
    references: Path | None = None,
    skip: Callable[[Path], bool] = lambda path: False,
) -> list[Source]:
    """Every image once, subfolders included, with its reference if it has one.

    A reference is never taken for an image. A named file is listed even if it does not exist.
    """
    inputs = list(inputs)
    sources = [source for source in _walk(inputs) if not skip(source.path)]
    if references is not None:
        if not references.exists():
            raise WorkbenchError(f"Cannot read {references}: there is no such file or folder.")
        masks = [mask for mask in _walk([references]) if not skip(mask.path)]
        beside = any(path.resolve().is_relative_to(references.resolve()) for path in inputs)
        if beside:  # in among the images, only its name tells a reference apart
            masks = [mask for mask in masks if _REFERENCE_ENDING.search(folded(mask.stem))]
        taken = {mask.path for mask in masks}
        sources = [source for source in sources if source.path not in taken]
        if len(sources) == len(masks) == 1 and references.is_file():
            return [replace(sources[0], reference=masks[0].path)]
        sources = _pair(sources, masks)
    if not sources:
        raise WorkbenchError(f"There is no image in {', '.join(map(str, inputs))}.")
    return sources


def _walk(inputs: Sequence[Path]) -> list[Source]:
    found: dict[Path, Source] = {}
    for given in inputs:
        if given.is_dir():
            root = given.resolve()
            for path in list_images(root, recursive=True):
                found.setdefault(path, Source(path, len(path.parts) - len(root.parts) - 1))
        else:
            path = given.parent.resolve() / given.name  # a link keeps its own name
            found.setdefault(path, Source(path))
    return list(found.values())


def _pair(sources: Sequence[Source], masks: Sequence[Source]) -> list[Source]:
    """By subfolder and stem; or by stem alone, where just one image and one mask have it."""
    stems = Counter(folded(source.stem) for source in sources)
    by_stem: dict[str, dict[str, list[Path]]] = defaultdict(lambda: defaultdict(list))
    for mask in masks:
        stem = folded(mask.stem)
        stem = stem if stem in stems else _REFERENCE_ENDING.sub("", stem)
        by_stem[stem][folded("/".join(mask.subfolders))].append(mask.path)

    def partner(source: Source) -> Path | None:
        stem, above = folded(source.stem), source.path.parts[1:-1]
        by_folder = by_stem.get(stem) or by_stem.get(folded(source.path.name), {})
        tails = (folded("/".join(above[start:])) for start in range(len(above) - source.depth + 1))
        paths = next((by_folder[tail] for tail in tails if tail in by_folder), None)
        if paths is None and len(by_folder) == stems[stem] == 1:
            (paths,) = by_folder.values()
        if paths is not None and len(paths) > 1:
            paths = [path for path in paths if path.suffix == source.path.suffix]
        return paths[0] if paths and len(paths) == 1 else None

    return [replace(source, reference=partner(source)) for source in sources]
