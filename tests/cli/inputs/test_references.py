"""References that hold labels, classes or display tables, or come from labelling tools."""

import base64
import json

import numpy as np
import pytest
from pycocotools import mask as coco_masks
from scipy.ndimage import gaussian_filter

from tests.cli.inputs.scene import TRIANGLE, A, B, C, X, Y, box, film, put, scored
from tests.films import load, table
from tests.formats.forms import pillow, png, tiff
from workbench import WorkbenchError
from workbench.formats.masks import read_mask

IMAGEJ = "ImageJ=1.54f\n"
DISC = np.hypot(X - 64, Y - 48)
RING = box(22, 57, 14, 41) & ~A


def u8(values):
    return np.asarray(values).round().astype(np.uint8)


def squares(count, side=3, pitch=6):
    number = Y // pitch * (128 // pitch) + X // pitch + 1
    inside = (X % pitch < side) & (Y % pitch < side) & (128 // pitch * pitch > X)
    return np.where(inside & (number <= count), number, 0)


def indexed(indices, colours, format="PNG", **options):
    palette = np.zeros((256, 3), np.uint8)
    palette[list(colours)] = list(colours.values())
    return pillow(u8(indices), format, palette, **options)


def blurred(values, sigma=1):
    return u8(gaussian_filter(np.asarray(values, float), sigma))


def rgb(*layers, ground=0):
    picture = np.full((96, 128, len(layers[0][1])), ground, np.uint8)
    for where, colour in layers:
        picture[where] = colour
    return picture


VOC = {1: (128, 0, 0), 8: (64, 0, 0), 9: (192, 0, 0), 255: (224, 224, 192)}
ON_WHITE = {0: (255, 255, 255), 1: (200, 0, 0), 2: (150, 200, 150)}
TOUCHING = box(8, 119, 8, 47)
EXACT = {
    "200 labels": (lambda: png(u8(squares(200)), 8), squares(200)),
    "255 labels of one pixel": (lambda: png(u8(squares(255, 1)), 8), squares(255, 1)),
    "labels that touch": (lambda: png(u8(TOUCHING * (Y // 4 * 16 + X // 8)), 8), TOUCHING),
    "labels in 16 bits": (lambda: tiff((squares(200) * 300).astype("u2")), squares(200)),
    "labels as floats": (lambda: tiff(squares(255).astype("f4")), squares(255)),
    "85 and 255": (lambda: png(u8(85 * A + 255 * B), 8), A | B),
    "1 and 255, apart": (lambda: png(u8(A + 255 * B), 8), A | B),
    "1 and 65535": (lambda: png((A + 65535 * B).astype("u2"), 16), A | B),
    "a third and a whole": (lambda: tiff((A / 3 + B).astype("f4")), A | B),
    "dark colours": (lambda: png(rgb((A, (0, 0, 1)), (B, (255, 0, 0))), 8), A | B),
    "two paints on a clear layer": (
        lambda: pillow(rgb((A, (0, 0, 0, 90)), (B, (255, 0, 0, 255))), "PNG"),
        A | B,
    ),
    "a mask in a clear frame": (
        lambda: pillow(rgb((box(9, 110, 9, 90), (0, 0, 0, 255)), (A, (255,) * 4)), "PNG"),
        A,
    ),
    **{
        f"{format} palette on {ground}": (
            lambda format=format, indices=indices, colours=colours: indexed(
                indices, colours, format
            ),
            indices,
        )
        for format in ("PNG", "TIFF", "GIF", "BMP")
        for ground, indices, colours in (
            ("black", A + 8 * B + 9 * C, VOC),
            ("white", A + 2 * B, ON_WHITE),
        )
    },
    "a palette that starts with the marks": (lambda: indexed(~A, {0: (255, 255, 255)}), A),
    "a palette of blacks": (lambda: indexed(A + 2 * B, {0: (0, 0, 0)}), A | B),
    "ImageJ's inverting table": (
        lambda: tiff(u8(255 * (A | B)), photometric="miniswhite", description=IMAGEJ),
        A | B,
    ),
    "MinIsWhite from elsewhere": (lambda: tiff(u8(255 * A), photometric="miniswhite"), A),
}


@pytest.mark.parametrize("name", EXACT)
def test_every_label_and_class_counts(name, workbench):
    make, objects = EXACT[name]
    assert scored(workbench, objects > 0, put("truth.img", make())) == (1, "")


def test_our_own_label_image_of_255_spots_is_its_films_reference(workbench):
    spots = squares(255) > 0
    workbench("mask", put("film.png", film(spots)), "-o", "m.png", "--labels", "labels.png")
    assert load("labels.png").max() == 255
    assert scored(workbench, spots, "labels.png") == (1, "")


@pytest.mark.parametrize(
    "data",
    [
        png(u8(A + 255 * RING), 8),
        png((A + 255 * RING).astype("u2"), 16),
        indexed(A + 255 * RING, VOC),
        png(rgb((A, VOC[1]), (RING, VOC[255])), 8),
    ],
    ids=["grey", "16-bit", "palette", "RGB"],
)
def test_a_ring_of_255_is_background(data, workbench):
    dice, said = scored(workbench, A, put("truth.png", data))
    assert dice == 1 and "255" in said


def test_marks_on_white_without_the_switch_get_a_warning(workbench):
    assert "use --invert-reference" in scored(workbench, A, put("truth.png", u8(255 * ~A)))[1]


RAMP = np.clip((23 - DISC) / 6, 0, 1)
SOFT = {
    "JPEG": (lambda: pillow(u8(255 * TRIANGLE), "JPEG", quality=75), TRIANGLE, 0.99),
    "fine JPEG": (lambda: pillow(u8(255 * TRIANGLE), "JPEG", quality=100), TRIANGLE, 0.99),
    "lossy WebP": (lambda: pillow(u8(255 * TRIANGLE), "WEBP", quality=70), TRIANGLE, 0.99),
    "faded rim": (lambda: png(u8(255 * RAMP), 8), DISC < 20, 0.98),
    "faded rim up to 100": (lambda: png(u8(100 * RAMP), 8), DISC < 20, 0.98),
    "faded rim in 16 bits": (lambda: png((65535 * RAMP).astype("u2"), 16), DISC < 20, 0.98),
    "faded rim in floats": (lambda: tiff(RAMP.astype("f4")), DISC < 20, 0.98),
    "faded rim in a palette": (lambda: pillow(u8(255 * RAMP), "GIF"), DISC < 20, 0.98),
    "a wide blur": (lambda: png(blurred(255 * (X < 40), 8), 8), X < 40, 0.99),
    "a faint blob": (
        lambda: png(u8(255 * RAMP + 90 * np.exp(-((X - 15) ** 2 + (Y - 15) ** 2) / 60)), 8),
        DISC < 20,
        0.98,
    ),
    "classes in a JPEG": (
        lambda: pillow(u8(85 * (DISC < 14) + 255 * C), "JPEG", quality=75),
        (DISC < 14) | C,
        0.98,
    ),
    "classes with soft edges": (lambda: png(blurred(60 * A + 255 * B), 8), A | B, 0.99),
}


@pytest.mark.parametrize("name", SOFT)
def test_soft_edges_are_cut_half_way(name, workbench):
    make, objects, least = SOFT[name]
    assert scored(workbench, objects, put("truth.img", make()))[0] > least


def test_a_palette_on_white_reads_alike_with_the_switch(workbench):
    reference = put("truth.png", indexed(A + 2 * B, ON_WHITE))
    assert scored(workbench, A | B, reference, "--invert-reference") == (1, "")


CORNERS = [[20, 10], [100, 10], [20, 90]]


def labelme(*shapes, width=128):
    listed = [
        {"label": "pore", "shape_type": kind, "points": at, **rest} for kind, at, rest in shapes
    ]
    return json.dumps({"shapes": listed, "imageWidth": width, "imageHeight": 96})


def coco(*outlines, names=("film.png",)):
    images = [
        {"id": id, "file_name": name, "width": 128, "height": 96} for id, name in enumerate(names)
    ]
    listed = [{"image_id": id, "segmentation": one} for id, one in enumerate(outlines)]
    return json.dumps({"images": images, "annotations": listed})


def runs(mask):
    coded = coco_masks.encode(np.asfortranarray(mask, np.uint8))
    return coded | {"counts": coded["counts"].decode()}


def voc(inner):
    size = "<size><width>128</width><height>96</height></size>"
    return f'<?xml version="1.0"?>\n<annotation>{size}<object>{inner}</object></annotation>'


YOLO = "0 " + " ".join(f"{x / 128:.6f} {y / 96:.6f}" for x, y in CORNERS) + "\n"
BOX = "<bndbox><xmin>73</xmin><ymin>49</ymin><xmax>104</xmax><ymax>80</ymax></bndbox>"
PATCH = base64.b64encode(png(u8(TRIANGLE[10:90, 20:100]), 8)).decode()
DRAWN = {
    "LabelMe polygon.json": (labelme(("polygon", CORNERS, {})), TRIANGLE),
    "LabelMe in UTF-16.json": (labelme(("polygon", CORNERS, {})).encode("utf-16"), TRIANGLE),
    "LabelMe rectangle.json": (labelme(("rectangle", [[104, 48], [72, 80]], {})), B),
    "LabelMe circle.json": (labelme(("circle", [[64.5, 48.5], [64.5, 68.6]], {})), DISC < 20.1),
    "LabelMe mask.json": (labelme(("mask", [[20, 10], [99, 89]], {"mask": PATCH})), TRIANGLE),
    "LabelMe line.json": (labelme(("line", [[5, 5], [60, 5]], {})), box(5, 60, 5, 5)),
    "YOLO polygon.txt": (YOLO, TRIANGLE),
    "YOLO with a confidence.txt": (YOLO.replace("\n", " 0.93\r\n\r\n"), TRIANGLE),
    "YOLO box.txt": (f"3 {88 / 128} {64 / 96} 0.25 {32 / 96}", B),
    "COCO polygon.json": (coco([np.ravel(CORNERS).tolist()]), TRIANGLE),
    "COCO runs.json": (coco(runs(TRIANGLE & ~A)), TRIANGLE & ~A),
    "COCO plain runs.json": (coco({"size": [96, 128], "counts": [960, 96, 11232]}), X == 10),
    "VOC box.xml": (voc(BOX), B),
    "VOC polygon.xml": (
        voc(
            "<polygon><x1>20</x1><y1>10</y1><x2>100</x2><y2>10</y2><x3>20</x3><y3>90</y3></polygon>"
        ),
        TRIANGLE,
    ),
}


@pytest.mark.parametrize("name", DRAWN)
def test_a_labelling_tools_file_is_a_reference(name, workbench, tmp_path):
    data, objects = DRAWN[name]
    reference = put(f"truths/film.{name.rpartition('.')[2]}", data)
    assert scored(workbench, objects, reference)[0] > 0.98
    put("truths/film.png", film(objects))  # the tool's copy of the image
    put("truths/classes.txt", "pore\n")
    ended = workbench("batch", "film.png", "-o", "out", "--references", "truths")
    assert float(table(tmp_path / "out/summary.csv")[0]["dice"]) > 0.98
    assert ("boxes, not outlines" in ended.err) == ("box" in name)


@pytest.mark.parametrize("name", DRAWN)
def test_a_damaged_annotation_gives_a_mask_or_a_message(name, workbench):
    data, random = DRAWN[name][0], np.random.default_rng(0)
    for _ in range(40):
        damaged = bytearray(data.encode() if isinstance(data, str) else data)
        damaged[random.integers(len(damaged))] = random.choice(list(b'0-9e"[],<\xff'))
        path = put(name, bytes(damaged[: random.choice([None, random.integers(len(damaged))])]))
        try:
            assert read_mask(path, A.shape).shape == A.shape
        except WorkbenchError as error:
            assert name in str(error)


@pytest.mark.parametrize("flag", ["--coco", "--imagej-rois"])
def test_our_own_annotations_are_references(flag, workbench):
    objects = (TRIANGLE & ~box(30, 40, 20, 30)) | box(110, 120, 70, 90)
    workbench("mask", put("film.png", film(objects)), "-o", "m.png", flag, "set.zip")
    assert scored(workbench, objects, "set.zip") == (1, "")


@pytest.mark.parametrize("references", ["films", "films/all.json"])
def test_one_coco_file_serves_a_whole_batch(references, workbench, tmp_path):
    put("films/x/a.png", film(A)), put("films/y/a.png", film(B)), put("films/b.png", film(C))
    put("films/all.json", coco(runs(B), runs(A), names=("C:\\scans\\y\\a.jpg", "x/a.png")))
    ended = workbench("batch", "films", "-o", "out", "--references", references)
    assert [row["dice"] for row in table(tmp_path / "out/summary.csv")] == ["", "1.0", "1.0"]
    assert ended.err == "b.png has no reference, and is not scored.\n"


def test_an_empty_yolo_file_says_that_there_is_no_defect(workbench):
    assert scored(workbench, A, put("film.txt", ""))[0] == 0


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (labelme(width=640), "it is for 640 x 96 pixels, but the image is 128 x 96"),
        ("0 20 10 100 10 20 90", "line 1 is not a class and shares"),
        (coco(names=("a.png", "b.png")), "it describes no image named film.png"),
        ("Seen by Anna", "nor an annotation of LabelMe"),
    ],
)
def test_an_annotation_that_does_not_fit_says_why(data, cause, workbench):
    ended = workbench("compare", put("film.png", film()), "--reference", put("truth.txt", data))
    assert ended.status == 1 and cause in ended.err
