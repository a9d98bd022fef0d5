"""The detector's contrast as one picture, which has a histogram and which any method can cut."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.algorithms.arrays import Box, Floats, Pixels
from workbench.algorithms.bands import map_bands
from workbench.algorithms.compiling import pixelwise
from workbench.algorithms.detector.contrast import STEPS, Contrast
from workbench.algorithms.detector.resampling import enlarge_within, reduce, resize
from workbench.algorithms.image.plane import Noise, Plane
from workbench.algorithms.windows.smoothing import smooth_within

KNEE = 6
"""In deviations. Contrast above it is drawn in by a logarithm, so that one deep cavity cannot
drag every method's cut up. A clip would pile those pixels into a peak, which methods take for a
class of its own."""
_FLOOR = -5
"""Nothing on the sound side is a defect, however far out it lies."""
WHITE = 16
NOISE = Noise(top=2 * STEPS, valley=2 * STEPS, clear=3.75 * STEPS)
"""Clear is where the detector's usual seed lies on the map."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ContrastMap(Plane):
    """High where a pixel is like a defect, whichever side of the film's grey that is."""

    contrast: Contrast
    film: Plane
    """What was measured."""
    dark: bool
    """Whether defects are dark on the film."""

    @classmethod
    def of(
        cls, contrast: Contrast, film: Plane, dark: bool, into: Pixels | None = None
    ) -> "ContrastMap":
        values = _picture(contrast, np.empty_like(contrast.extent) if into is None else into)
        return cls(
            values if values.shape == film.shape else resize(values, film.shape),
            _FLOOR * STEPS,
            WHITE * STEPS,
            1 / STEPS,
            film.finite,
            noise=NOISE,
            contrast=contrast,
            film=film,
            dark=dark,
        )

    def refined(self, contrast: Contrast, spare: bool = False) -> "ContrastMap":
        """If this map is `spare`, the new one may take its memory."""
        reused = self.values if spare and self.shape == contrast.extent.shape else None
        return replace(self.of(contrast, self.film, self.dark, reused), noise=self.noise)

    def working_film(self) -> Floats:
        """The film at the scale of `contrast`, with its defects dark."""
        values = reduce(self.film.values, self.contrast.factor)
        if values.shape != self.contrast.extent.shape:
            values = resize(values, self.contrast.extent.shape)
        return values if self.dark else -values

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + self.contrast.extent.nbytes + self.contrast.evidence.nbytes

    def grey_at(self, level: float | Floats, box: Box) -> Floats:
        """The film's grey at which each pixel of a box would just reach a level of the map."""
        short = (level - enlarge_within(self.contrast.extent, self.shape, box)) / STEPS
        short = short * enlarge_within(self.contrast.noise, self.shape, box)
        smooth = smooth_within(
            self.film.values, box, self.contrast.smoothing * self.contrast.factor
        )
        return np.asarray(smooth - short if self.dark else smooth + short)


def _picture(contrast: Contrast, values: Pixels) -> Pixels:
    drawn_in = np.arange(1 << 15, dtype=np.int16)
    over = drawn_in[KNEE * STEPS :] / STEPS - KNEE
    drawn_in[KNEE * STEPS :] = np.rint(STEPS * (KNEE + np.log1p(over)))

    def fill(top: int, bottom: int) -> None:
        rows = slice(top, bottom)
        own = values[rows].ravel()
        _supported(
            contrast.extent[rows], contrast.evidence[rows], _FLOOR * STEPS, into=values[rows]
        )
        high = np.flatnonzero(own > KNEE * STEPS)
        own[high] = drawn_in[own[high]]

    map_bands(fill, values.shape)
    return values


@pixelwise
def _supported(extent: int, evidence: int, floor: float) -> Any:
    """Contrast counts in full where it has the shape of a spot, line or hollow; else by half."""
    return max(min(np.float32(extent), np.floor(np.float32(max(evidence, extent)) / 2)), floor)
