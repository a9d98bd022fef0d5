"""`workbench info`."""

from workbench.cli.flags import Frame, ImagePath, Json, ReadingFlags
from workbench.cli.output import print_json, print_pairs, say
from workbench.lazy import lazy_imports

with lazy_imports():
    import numpy as np

    from workbench.algorithms.arrays import Pixels
    from workbench.formats.folders import content_hash


def info(*, path: ImagePath, frame: Frame = 0, reading: ReadingFlags, json: Json = False) -> None:
    """Show an image's size, depth, calibration and fields."""
    image = reading.read(path, frame)
    sha256 = content_hash(image.path or path)
    (height, width), spacing, colour = image.shape, image.spacing_mm, image.pixels.ndim == 3
    blank = 0 if image.blank is None else int(image.blank.sum())
    low, high, not_finite = _extent(
        image.pixels[~image.blank]
        if image.blank is not None and not image.blank.all()
        else image.pixels
    )
    if json:
        print_json(
            {
                "path": path,
                "format": image.format,
                "width": width,
                "height": height,
                "channels": 3 if colour else 1,
                "bits": image.bits,
                "dtype": image.pixels.dtype.name,
                "frame": image.frame,
                "frames": image.frames,
                "spacing_mm": spacing,
                "spacing_note": image.spacing_note,
                "min": low,
                "max": high,
                "not_finite": not_finite,
                "blank": blank,
                "window": image.window,
                "sha256": sha256,
                "fields": [{"name": name, "value": value} for name, value in image.fields],
            }
        )
        return
    calibration = spacing and "{:g} mm per row, {:g} mm per column".format(*spacing)
    if calibration and image.spacing_note:
        calibration += f", {image.spacing_note}"
    values = [] if low is None else [f"{low:.7g} to {high:.7g}"]
    values += [f"{not_finite:,} NaN or infinite"] * bool(not_finite)
    values += [f"{blank:,} padding or transparent"] * bool(blank)
    print_pairs(
        [
            ("File", path),
            ("Format", image.format),
            ("Size", f"{width} x {height} pixels"),
            ("Depth", f"{image.bits}-bit {'colour' if colour else 'grey'} ({image.pixels.dtype})"),
            ("Frames", image.frames),
            ("Spacing", calibration or "not calibrated"),
            ("Values", "; ".join(values)),
            ("SHA-256", sha256),
        ]
    )
    if image.fields:
        say()
        print_pairs(image.fields)


def _extent(pixels: "Pixels") -> tuple[float | None, float | None, int]:
    """The least and greatest finite value, and how many are not finite."""
    if pixels.dtype.kind != "f":
        return int(pixels.min()), int(pixels.max()), 0
    finite = np.isfinite(pixels)
    if not finite.any():
        return None, None, pixels.size
    low, high = pixels.min(where=finite, initial=np.inf), pixels.max(where=finite, initial=-np.inf)
    return float(low), float(high), pixels.size - int(np.count_nonzero(finite))
