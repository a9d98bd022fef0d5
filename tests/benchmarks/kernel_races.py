"""The rows of the kernel benchmark: our public call, a peer's, and how to compare the answers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import cv2
import numpy as np
from skimage import feature, filters

from workbench import find_thresholds, segment
from workbench.algorithms.registry import ENHANCEMENTS
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

K = 0.2
WINDOW = 31
SKIMAGE_SEVEN = ("isodata", "li", "mean", "minimum", "otsu", "triangle", "yen")
PAIR_METHODS = ("local-entropy", "joint-entropy", "relative-entropy")


class MissingPeer(Exception):
    """The peer is not installed."""


@dataclass(frozen=True)
class Race:
    work: str
    image: np.ndarray
    ours: Callable
    peer_name: str
    peer: Callable
    goal: float | None
    """The least ratio of the peer's time to ours."""
    compare: Callable
    """Takes both answers; gives whether they agree, and how nearly."""


@cache
def radiograph(bits, shape=(4096, 4096)):
    """A bright bead across an unevenly exposed plate, with pores and grain."""
    random, (height, width) = np.random.default_rng(1), shape
    y, x = np.ogrid[0 : 1 : height * 1j, 0 : 1 : width * 1j]
    grey = (0.3 + 0.1 * x + 0.4 * np.exp(-(((y - 0.5) / 0.2) ** 4))).astype(np.float32)
    pores = np.zeros(shape, np.float32)
    for centre in random.integers(0, (width, height), (height * width // 8000, 2)).tolist():
        cv2.circle(pores, centre, int(random.integers(2, 7)), 0.3, cv2.FILLED)
    grey = grey * (1 - pores) + 0.02 * random.standard_normal(shape, np.float32)
    return np.rint(grey.clip(0, 1) * (2**bits - 1)).astype(f"uint{bits}")


def mask_of(image, method, **parameters):
    return segment(image, method, **parameters).mask


def same_masks(ours, theirs, border=0, tolerance=0.0):
    """The peers treat borders in their own ways, and some round to float32 or to whole levels."""
    inner = np.s_[border : -border or None, border : -border or None]
    dark = theirs if theirs.dtype == bool else theirs == 0
    differing = np.mean(ours[inner] != dark[inner])
    return differing <= tolerance, f"{differing:.3%} of pixels differ" if differing else "same mask"


def opencv_local(image, method):
    if not hasattr(cv2, "ximgproc"):
        raise MissingPeer("needs opencv-contrib-python-headless")
    k, kind = (K if method == "sauvola" else -K), f"BINARIZATION_{method.upper()}"
    return cv2.ximgproc.niBlackThreshold(
        image, 255, cv2.THRESH_BINARY, WINDOW, k, binarizationMethod=getattr(cv2.ximgproc, kind)
    )


def doxa_local(image, method):
    try:
        import doxapy
    except ImportError:
        raise MissingPeer("needs doxapy, on Python 3.12 or newer") from None
    algorithm = getattr(doxapy.Binarization.Algorithms, method.upper())
    return doxapy.to_binary(
        algorithm, image, {"window": WINDOW, "k": K if method == "sauvola" else -K}
    )


def skimage_local(image, method, window=WINDOW):
    if method == "niblack":
        return image < filters.threshold_niblack(image, window, K)
    return image < filters.threshold_sauvola(
        image, window, K, np.iinfo(image.dtype).max * 128 / 255
    )


def as_skimage(image, method, window, ours, _):
    """For a race against ourselves, scikit-image says what is right."""
    agrees, how = same_masks(ours, skimage_local(image, method, window), tolerance=1e-6)
    return agrees, f"{how} (scikit-image)"


def as_opencv_rounds(image, method, ours, theirs):
    """OpenCV rounds its threshold to a whole level, so pixels that near to it may go either way."""
    recipe = Recipe(method).with_values({"window": WINDOW, "k": K})
    ((_, cut),) = Pipeline(image).cuts(recipe)
    near = np.abs(image - cut.surface(np.s_[0 : len(image), 0 : image.shape[1]])) <= 0.51
    agrees, how = same_masks(ours, np.where(near, ours, theirs == 0), border=WINDOW // 2)
    return agrees, f"{how}, bar its rounding and border"


def local_races(method):
    shallow, deep, name = radiograph(8), radiograph(16), method.title()

    def ours(image, window=WINDOW):
        return partial(mask_of, image, method, window=window, k=K)

    for peer_name, peer, goal, compare in (
        ("OpenCV", opencv_local, 8, partial(as_opencv_rounds, shallow, method)),
        ("Doxa", doxa_local, 7, partial(same_masks, border=WINDOW // 2, tolerance=1e-5)),
        ("scikit-image", skimage_local, None, partial(same_masks, tolerance=1e-6)),
    ):
        theirs = partial(peer, shallow, method)
        yield Race(f"{name} 31, 8-bit", shallow, ours(shallow), peer_name, theirs, goal, compare)
    compare = partial(as_skimage, deep, method, WINDOW)
    yield Race(
        f"{name} 31, 16-bit", deep, ours(deep), "ours, 8-bit", ours(shallow), 1 / 1.5, compare
    )
    for bits, image in ((8, shallow), (16, deep)):
        work, compare = f"{name} 301, {bits}-bit", partial(as_skimage, image, method, 301)
        yield Race(work, image, ours(image, 301), "ours, 15", ours(image, 15), 1 / 1.3, compare)


def opencv_otsu(image):
    return cv2.threshold(image, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1]


def as_valley_formula(image, ours, _):
    """OpenCV has no valley emphasis, so the printed criterion says what is right."""
    shares, levels = np.bincount(image.ravel(), minlength=256) / image.size, np.arange(256)

    def criterion(cut):
        classes = np.s_[: cut + 1], np.s_[cut + 1 :]
        sums = ((shares[part] @ levels[part]) ** 2 / shares[part].sum() for part in classes)
        return (1 - shares[cut]) * sum(sums)

    agrees, how = same_masks(ours, image <= max(range(image.min(), image.max()), key=criterion))
    return agrees, f"{how} (the formula)"


def skimage_seven(image):
    return {name: getattr(filters, f"threshold_{name}")(image) for name in SKIMAGE_SEVEN}


def same_thresholds(ours, theirs):
    """The other three follow Fiji's conventions, which are not scikit-image's."""
    shared = ("otsu", "mean", "yen", "li")
    apart = max(abs(ours[name][0] - int(theirs[name])) for name in shared)
    return apart <= 1, f"Otsu, mean, Yen and Li within {apart:g} levels"


def as_good_classes(image, ours, theirs):
    """scikit-image sums in float32, so it may miss the best cuts; ours must be no worse."""

    def between(cuts):
        classes = np.searchsorted(cuts, image.ravel())
        return (np.bincount(classes, image.ravel()) ** 2 / np.bincount(classes)).sum()

    apart = np.abs(np.subtract(ours, theirs)).max()
    return apart <= 2 and between(ours) >= between(theirs), f"cuts within {apart:g} levels"


def same_matrix(image, _, theirs):
    ((_, cut),) = Pipeline(image).cuts(Recipe(PAIR_METHODS[0]))
    occupied = slice(int(image.min()), int(image.max()) + 1)
    same = np.array_equal(cut.matrix.counts, theirs[occupied, occupied, 0, 0])
    return same, "same matrix" if same else "another matrix"


def same_background(image, ours, theirs):
    """Ours is smoothed and has all 16 bits; OpenCV's is rounded to 8."""
    background = (image - (ours.values - 65535 / 2)) / 257
    apart = np.abs(background - theirs)[20:-20, 20:-20].mean()
    return apart < 0.5, f"backgrounds {apart:.2f} 8-bit levels apart"


def finds_the_pores(image, ours, median):
    """The median is only a yardstick of time, but it does show where the pores are."""
    deep = cv2.blur(median.astype(np.float32) - image, (3, 3)) > 25
    share = np.mean(ours[deep])
    return share > 0.95, f"marks {share:.0%} of what lies well below it"


def races():
    yield from local_races("sauvola")
    yield from local_races("niblack")
    shallow, deep = radiograph(8), radiograph(16)
    for bits, image, goal in ((8, shallow, 1), (16, deep, 1.2)):
        ours, theirs = partial(mask_of, image, "otsu"), partial(opencv_otsu, image)
        yield Race(f"Otsu, {bits}-bit", image, ours, "OpenCV", theirs, goal, same_masks)
    frame, small = radiograph(8, (480, 640)), radiograph(8, (1024, 1024))
    yield Race(
        "Valley emphasis, 640 x 480",
        frame,
        lambda: mask_of(frame, "valley"),
        "OpenCV's Otsu",
        lambda: opencv_otsu(frame),
        1 / 1.25,
        partial(as_valley_formula, frame),
    )
    yield Race(
        "Every histogram method",
        shallow,
        lambda: find_thresholds(shallow),
        "scikit-image's seven",
        lambda: skimage_seven(shallow),
        10,
        same_thresholds,
    )
    yield Race(
        "Otsu, five classes, 1024 x 1024",
        small,
        lambda: segment(small, "otsu", classes=5).thresholds,
        "scikit-image",
        lambda: filters.threshold_multiotsu(small, 5),
        100,
        partial(as_good_classes, small),
    )
    yield Race(
        "Three co-occurrence methods",
        shallow,
        lambda: find_thresholds(shallow, PAIR_METHODS),
        "scikit-image's matrix",
        lambda: feature.graycomatrix(shallow, [5], [np.pi / 4]),
        1,
        partial(same_matrix, shallow),
    )
    flattening = Recipe(enhance=(Step.of(ENHANCEMENTS, "flatten", window=41),))
    yield Race(
        "Flattening 41, 16-bit",
        deep,
        lambda: Pipeline(deep).enhanced(flattening),
        "OpenCV's 8-bit median",
        lambda: cv2.medianBlur(shallow, 41),
        2,
        partial(same_background, deep),
    )
    large = radiograph(8, (4000, 5000))
    yield Race(
        "Noise hysteresis, 20 MP",
        large,
        lambda: mask_of(large, "noise-hysteresis"),
        "OpenCV's 8-bit median of 41",
        lambda: cv2.medianBlur(large, 41),
        1 / 3,
        partial(finds_the_pores, large),
    )
