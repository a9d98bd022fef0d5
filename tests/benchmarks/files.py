"""Opens a 250-megapixel scan in each format, and writes a mask beside OpenCV.

python -m tests.benchmarks.files [--megapixels N]
"""

import argparse
import tempfile
import threading
import time
import timeit
import tracemalloc
from pathlib import Path

import cv2
import imagecodecs
import numpy as np

from tests.formats.dicom_files import dicom
from tests.formats.forms import pillow, png, tiff
from workbench import WorkbenchError, read_image
from workbench.formats.masks import write_mask

FORMATS = {
    "TIFF": tiff,
    "TIFF, deflate": lambda scan: tiff(scan, compression="zlib", compressionargs={"level": 1}),
    "TIFF, turned": lambda scan: tiff(scan, extratags=[(274, "H", 1, 6)]),
    "DICOM, MONOCHROME1": lambda scan: dicom(
        scan, BitsStored=12, PhotometricInterpretation="MONOCHROME1"
    ),
    "PNG": lambda scan: imagecodecs.png_encode(scan, 1, strategy=imagecodecs.PNG.STRATEGY.RLE),
    "JPEG, 8-bit": lambda scan: imagecodecs.jpeg8_encode((scan >> 4).astype(np.uint8), 90),
    "BMP, 8-bit": lambda scan: pillow((scan >> 4).astype(np.uint8), "BMP"),
}


def watched(work):
    """The seconds that `work` takes on a thread, and the longest that it holds up this one."""
    thread, longest = threading.Thread(target=work), 0
    start = last = time.perf_counter()
    thread.start()
    while thread.is_alive():
        time.sleep(0.002)
        now = time.perf_counter()
        longest, last = max(longest, now - last), now
    return last - start, longest


def reading(folder, megapixels):
    grain = np.random.default_rng(0).normal(2000, 30, (500, 10_000)).astype(np.uint16)
    scan, path = np.tile(grain, (max(1, megapixels // 5), 1)), folder / "scan"
    print(f"{scan.size / 1e6:.0f} megapixels     seconds  peak / picture  longest stall, ms")
    for name, encode in FORMATS.items():
        path.write_bytes(encode(scan))
        tracemalloc.start()
        picture_bytes = read_image(path).pixels.nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        seconds, stall = min(watched(lambda: read_image(path)) for _ in range(2))
        print(f"{name:20}{seconds:6.2f}{peak / picture_bytes:16.2f}{stall * 1000:19.0f}")

    path.write_bytes(png(grain[:1], 16, size=(100_000, 100_000)))
    start = time.perf_counter()
    try:
        read_image(path)
    except WorkbenchError:
        print(
            f"A header of 10 gigapixels is refused in {(time.perf_counter() - start) * 1e3:.1f} ms"
        )


def writing(folder):
    noise = np.random.default_rng(0).normal(0, 1, (4000, 4000)).astype(np.float32)
    smooth = cv2.GaussianBlur(noise, (0, 0), 4)
    mask = smooth > 2 * smooth.std()
    for suffix in ("png", "tif"):
        ours, theirs = folder / f"ours.{suffix}", folder / f"theirs.{suffix}"
        own = min(timeit.repeat(lambda path=ours: write_mask(path, mask), number=1))
        peer = min(
            timeit.repeat(lambda path=theirs: cv2.imwrite(path, mask * np.uint8(255)), number=1)
        )
        assert np.array_equal(read_image(ours).pixels, read_image(theirs).pixels)
        size = ours.stat().st_size / theirs.stat().st_size
        print(
            f"A 16-megapixel mask as {suffix}: {own * 1e3:.0f} ms, "
            f"{peer / own:.1f} times OpenCV's speed, {size:.1f} times its size"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megapixels", type=int, default=250)
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch), parser.parse_args().megapixels)
        writing(Path(scratch))
