"""An input of a batch."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path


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
