"""The samples of one TIFF page, by whichever decoder gets its form right."""

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, PHOTOMETRIC, TiffPage

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.bands import core_count
from workbench.formats.readers.source import Refusal, Source
from workbench.formats.readers.stored import upright, without_ink

_JPEG = (COMPRESSION.JPEG, COMPRESSION.ALT_JPEG, COMPRESSION.JPEG_LOSSY)
# tifffile's own fax decoder gets some pages wrong without a word.
_FAX = (COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4)
_BUFFER_BYTES = 1 << 24


def decode_page(source: Source, page: TiffPage, index: int, layer: int) -> Pixels:
    """Height x width x samples. Colours for print and for video come as RGB."""
    if page.is_subifd and (is_rendered(page) or page.compression in _FAX):
        raise Refusal("its picture is in a SubIFD, in a form that is not supported there")
    if is_rendered(page):
        rgb = imagecodecs.tiff_decode(source.head(), index, asrgb=True)
        # libtiff mirrors as the orientation tag says, but never turns: take that back.
        return upright(rgb, (orientation_of(page) - 1) % 4 + 1)
    if page.compression in _FAX:
        return np.atleast_3d(imagecodecs.tiff_decode(source.head(), index))
    if page.dtype is None:
        raise Refusal(f"TIFF samples of {page.bitspersample} bits in this form are not supported")
    try:
        planes = page.asarray(squeeze=False, maxworkers=core_count(), buffersize=_BUFFER_BYTES)
    except imagecodecs.DeflateError:
        if len(page.shape) > 2 or page.is_subifd:
            raise
        # libtiff puts up with a last strip that runs past the picture.
        return np.atleast_3d(imagecodecs.tiff_decode(source.head(), index))
    pixels = samples_last(planes, layer)
    if page.photometric == PHOTOMETRIC.SEPARATED and page.samplesperpixel >= 4:
        white = 1 if pixels.dtype.kind == "f" else np.iinfo(pixels.dtype).max
        return without_ink(np.subtract(white, pixels, out=pixels), white)
    return pixels


def is_rendered(page: TiffPage) -> bool:
    """Whether only libtiff's conversion to 8-bit RGB can read the page."""
    if page.compression == COMPRESSION.OJPEG:
        return True
    if page.photometric == PHOTOMETRIC.YCBCR:
        return page.samplesperpixel > 2 and page.compression not in _JPEG
    return page.photometric == PHOTOMETRIC.CIELAB and page.samplesperpixel > 2


def orientation_of(page: TiffPage) -> int:
    orientation = page.tags.valueof("Orientation")
    return int(orientation) if isinstance(orientation, int) and 1 <= orientation <= 8 else 1


def samples_last(planes: Pixels, layer: int) -> Pixels:
    """From tifffile's planes, depth, rows, columns, samples."""
    return np.moveaxis(planes[:, layer, :, :, 0], 0, -1) if len(planes) > 1 else planes[0, layer]
