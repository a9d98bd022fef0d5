"""Opens an image file of any format."""

import logging
import re
import stat
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.formats.folders import cause_of
from workbench.formats.image import Image
from workbench.formats.raw import RawLayout
from workbench.formats.readers.dump import read_dump
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import Stored
from workbench.formats.signatures import HEAD_BYTES, Format, recognise
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.formats.readers.dicom_sets import listed_images

MAX_MEGAPIXELS = 500

_READERS: dict[Format, str] = {
    "DICOM": "dicom",
    "TIFF": "tiff",
    "PNG": "png",
    "JPEG": "jpeg",
    "JPEG 2000": "jpeg2000",
    "BMP": "bitmap",
    "GIF": "bitmap",
    "WebP": "bitmap",
    "PNM": "pnm",
    "NumPy": "npy",
    "HIS": "his",
    "FITS": "fits",
}

# The decoders remark on every harmless oddity of a file. What matters becomes a WorkbenchError.
for _library in ("tifffile", "imagecodecs", "PIL"):
    logging.getLogger(_library).addHandler(logging.NullHandler())
warnings.filterwarnings("ignore", module=r"(pydicom|tifffile|PIL)\b")


class UnknownFormat(WorkbenchError):
    """The content is of no format that we read. It may be a headerless dump."""


def read_image(
    path: Path | str,
    frame: int = 0,
    *,
    max_megapixels: float = MAX_MEGAPIXELS,
    raw: RawLayout | None = None,
) -> Image:
    """One frame of a file, counted from 0. With `raw`, the file is read as a headerless dump."""
    if raw is None and is_dicom_directory(Path(path)):
        listed = dicom_directory(Path(path))
        if len(listed) > 1:
            raise WorkbenchError(
                f"{path} lists {len(listed):,} images. Open it in the window, run a batch on it, "
                f"or name one of them, such as {listed[0]}."
            )
        path = listed[0]
    stored = read_stored(path, frame, max_megapixels=max_megapixels, raw=raw)
    with explained(path, stored.format):
        return stored.as_image(Path(path), frame)


def read_stored(
    path: Path | str,
    frame: int = 0,
    *,
    max_megapixels: float = MAX_MEGAPIXELS,
    raw: RawLayout | None = None,
) -> Stored:
    """One frame as the file has it: not yet upright, rescaled or stripped of transparency."""
    with opened(path, frame, max_megapixels) as source:
        if raw is not None:
            return read_dump(source, raw)
        kind = recognise(source.head(HEAD_BYTES))
        if kind is None:
            raise UnknownFormat(
                f"Cannot read {path}: it is not an image in a known format "
                f"({', '.join(_READERS)}). A headerless dump needs its size and pixel type."
            )
        reader = import_module(f"workbench.formats.readers.{_READERS[kind]}")
        with explained(path, kind):
            stored: Stored = reader.read(source)
        return stored


def is_dicom_directory(path: Path) -> bool:
    return re.fullmatch(r"dicomdir(\.?;1|\.)?", path.name.lower()) is not None and path.is_file()


def dicom_directory(path: Path) -> list[Path]:
    """The images that a DICOMDIR lists: at least one."""
    with opened(path) as source, explained(path, "DICOM"):
        if listed := listed_images(source, path.parent):
            return listed
        raise Refusal("this DICOM directory holds no picture, and lists none")


@contextmanager
def opened(
    path: Path | str, frame: int = 0, max_megapixels: float = MAX_MEGAPIXELS
) -> Iterator[Source]:
    """An ordinary file that is not empty, with every failure inside the block explained."""
    with explained(path, "file"):
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            next(Path(path).iterdir(), None)  # a locked folder gives the better message
            raise Refusal("it is a folder")
        if not stat.S_ISREG(status.st_mode):
            raise Refusal("it is not an ordinary file")
        if not status.st_size:
            raise Refusal("the file is empty")
        with Path(path).open("rb") as file:
            yield Source(file, status.st_size, frame, max_megapixels)


@contextmanager
def explained(path: Path | str, kind: str) -> Iterator[None]:
    """Turn whatever a decoder raises into a message with the file's name and the cause."""
    try:
        yield
    except (WorkbenchError, ImportError):
        raise
    except Exception as error:  # damaged bytes make decoders raise errors of every type
        raise WorkbenchError(f"Cannot read {path}: {_cause(error, kind)}.") from error


def _cause(error: Exception, kind: str) -> str:
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for it"
    if isinstance(error, OSError) and error.strerror and kind == "file":
        return cause_of(error)
    if isinstance(error, EOFError | struct.error):
        return f"the {kind} data is cut off"
    detail = " ".join(str(error).split())[:160].rstrip(".") or type(error).__name__
    return f"the {kind} data is damaged, cut off or of an unsupported kind ({detail})"
