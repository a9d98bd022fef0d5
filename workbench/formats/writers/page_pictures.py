"""The pages of one of our own PDFs, drawn as a viewer would."""

from contextlib import closing

import numpy as np
import pypdfium2

from workbench.algorithms.arrays import Pixels
from workbench.algorithms.cancellation import checkpoint

_MOST_PAGES = 12


def page_pictures(pdf: bytes, width: int) -> list[Pixels]:
    """RGB. Of a long report, the first pages and the last, which is signed."""
    pictures = []
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        for index in sorted({*range(min(len(document), _MOST_PAGES)), len(document) - 1}):
            checkpoint()
            page = document[index]
            drawn = page.render(scale=width / page.get_width())
            pictures.append(np.array(drawn.to_pil().convert("RGB")))
            drawn.close()
    return pictures
