"""An image's resolution and signal-to-noise ratio, measured on the values that its file stores."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from workbench.algorithms.arrays import Spacing
from workbench.algorithms.measure.duplex import RESOLVED, Duplex, measure_duplex
from workbench.algorithms.measure.gauge_profile import gauge_profile
from workbench.algorithms.measure.snr import normalised, signal_to_noise
from workbench.errors import WorkbenchError
from workbench.formats.image import Image
from workbench.model.inspection.quality import QualityChecks, wire_text

_LEAST_TILT, _SCALE_SLACK = 1.5, 0.1


@dataclass
class Quality:
    duplex: Duplex | None = None
    snr: float | None = None
    wire: int | None = None
    refusals: list[str] = field(default_factory=list)
    """Why something that was asked for could not be measured."""
    warnings: list[str] = field(default_factory=list)

    @property
    def snr_n(self) -> float | None:
        return normalised(self.snr, self.duplex.resolution) if self.snr and self.duplex else None

    def facts(self) -> Iterator[tuple[str, str]]:
        if (duplex := self.duplex) is not None:
            yield "SRb", f"{duplex.resolution:g} mm (D{duplex.number})"
            if duplex.interpolated is not None:
                yield "iSRb", f"{duplex.interpolated:.3f} mm"
        for name, ratio in (("SNR", self.snr), ("SNR_N", self.snr_n)):
            if ratio is not None:
                yield name, f"{ratio:.1f}"
        if self.wire is not None:
            yield "Thinnest wire", wire_text(self.wire)


def measure_quality(image: Image, spacing: Spacing | None, checks: QualityChecks) -> Quality:
    quality = Quality(wire=checks.wire)
    try:
        if checks.duplex is not None:
            quality.duplex = _duplex(image, spacing, checks.duplex)
            quality.warnings += _gauge_doubts(quality.duplex)
    except WorkbenchError as error:
        quality.refusals.append(str(error))
    try:
        if checks.snr is not None:
            quality.snr = _snr(image, *checks.snr)
            if cause := _not_a_dose(image):
                quality.warnings.append(
                    f"SNR needs values proportional to the dose, and this image {cause}."
                )
    except WorkbenchError as error:
        quality.refusals.append(str(error))
    return quality


def _duplex(image: Image, spacing: Spacing | None, line: tuple[float, ...]) -> Duplex:
    if spacing is None:
        raise WorkbenchError("The image has no calibration, which the duplex-wire gauge needs.")
    grey = image.pixels[..., 1] if image.pixels.ndim == 3 else image.pixels
    ends = (line[0], line[1]), (line[2], line[3])
    return measure_duplex(gauge_profile(grey, *ends, spacing, image.blank))


def _gauge_doubts(duplex: Duplex) -> Iterator[str]:
    if duplex.profile.tilt < _LEAST_TILT:
        yield (
            f"The wires lie {duplex.profile.tilt:.1f}° off the pixel grid. With less than 2°, "
            "the dips depend on where the pixels fall."
        )
    if abs(duplex.scale - 1) > _SCALE_SLACK:
        yield f"The gauge is {duplex.scale:.2f} times its true size. Check the calibration."
    if all(pair.dip >= RESOLVED for pair in duplex.pairs):
        yield "Every pair is resolved, so the resolution is finer than this gauge can show."


def _snr(image: Image, x: int, y: int, width: int, height: int) -> float:
    if not (0 <= x <= x + width <= image.shape[1] and 0 <= y <= y + height <= image.shape[0]):
        raise WorkbenchError(
            f"The box leaves the image, which is {image.shape[1]} x {image.shape[0]} pixels."
        )
    box = np.s_[y : y + height, x : x + width]
    values = image.pixels[box].astype(float) * image.to_stored[0] + image.to_stored[1]
    values = values.mean(axis=2) if values.ndim == 3 else values
    if image.blank is not None:
        values[image.blank[box]] = np.nan
    return signal_to_noise(values)


def _not_a_dose(image: Image) -> str:
    fields = dict(image.fields)
    causes = {
        "is in colour": image.pixels.ndim == 3,
        f"is {image.bits}-bit {image.format}": image.bits <= 8 or image.format == "JPEG",
        "has lossy compression": fields.get("Lossy Image Compression") == "01",
        "is logarithmic": fields.get("Pixel Intensity Relationship") == "LOG",
        "falls with the dose": fields.get("Pixel Intensity Relationship Sign") == "-1",
        "was processed for display": fields.get("Presentation Intent Type") == "FOR PRESENTATION",
    }
    return next((cause for cause, holds in causes.items() if holds), "")
