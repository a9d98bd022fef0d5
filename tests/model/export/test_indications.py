import csv
from dataclasses import replace

import numpy as np
import pytest
import roifile
from PIL import Image as Pictures
from pycocotools.coco import COCO
from skimage.measure import points_in_poly

from workbench import WorkbenchError
from workbench.algorithms.measure.limits import Limits
from workbench.formats.image import Image
from workbench.model.export import indications as export
from workbench.model.export.charts import Shown
from workbench.model.findings.findings import assess, find
from workbench.model.inspection.markup import Markup
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

RECIPE = Recipe("manual").with_values({"upper": 100})


def findings_of(mask, recipe=RECIPE, path=None):
    return find(Pipeline(Image(np.where(mask, 50, 200).astype(np.uint8), 8, path=path)), recipe)


def reviewed(findings, row, **changes):
    markup = Markup(reviews=findings.reviewed([row], **changes))
    return assess(findings.survey, findings.recipe, markup)


def ring_island_and_bar():
    mask = np.zeros((40, 90), bool)
    mask[5:30, 5:30] = mask[33:36, 40:80] = True
    mask[10:25, 10:25] = False
    mask[16:19, 16:19] = True
    return mask


MASKS = [
    ring_island_and_bar(),
    np.random.default_rng(0).random((30, 41)) < 0.45,
    np.ones((3, 4), bool),
    np.eye(5, dtype=bool)[::-1],
    np.zeros((3, 4), bool),
]


@pytest.mark.parametrize("mask", MASKS)
def test_rois_give_the_same_mask(tmp_path, mask):
    findings = findings_of(mask)
    export.export_rois(tmp_path / "r.zip", findings)
    centres = np.argwhere(np.ones_like(mask))[:, ::-1] + 0.5
    labels = np.zeros(mask.size, int)
    for roi in roifile.roiread(tmp_path / "r.zip"):
        crossings = sum(points_in_poly(centres, ring) for ring in roi.coordinates(multi=True))
        labels += crossings % 2 * int(roi.name)
    assert np.array_equal(labels.reshape(mask.shape), findings.indications.label_image())


@pytest.mark.filterwarnings("ignore:__array__ implementation")
@pytest.mark.parametrize("mask", MASKS)
def test_coco_gives_the_same_mask(tmp_path, mask):
    findings = findings_of(mask)
    export.export_coco(tmp_path / "c.json", findings)
    coco = COCO(str(tmp_path / "c.json"))
    labels = np.zeros(mask.shape, int)
    for id, annotation in coco.anns.items():
        labels[coco.annToMask(annotation) > 0] += id
        assert annotation["area"] == (labels == id).sum()
    assert np.array_equal(labels, findings.indications.label_image())


def test_the_label_image_has_the_tables_numbers(tmp_path):
    mask = np.zeros((40, 90), bool)
    mask[30:34, 4:8] = mask[2:5, 40:45] = mask[15:21, 70:72] = True  # not in the order of rows
    findings = findings_of(mask)
    export.export_labels(tmp_path / "l.png", findings)
    expected = mask * np.digitize(np.arange(90), [0, 30, 60])
    assert np.array_equal(Pictures.open(tmp_path / "l.png"), expected)
    assert findings.indications.area.tolist() == [16, 15, 12]


def test_numbers_hold_across_exports_when_one_is_rejected(tmp_path):
    findings = reviewed(findings_of(ring_island_and_bar()), 1, verdict="rejected")
    findings = reviewed(findings, 2, kind="Riß")
    export.export_labels(tmp_path / "l.png", findings)
    export.export_rois(tmp_path / "r.zip", findings)
    export.export_coco(tmp_path / "c.json", findings)
    coco = COCO(str(tmp_path / "c.json"))
    assert np.unique(Pictures.open(tmp_path / "l.png")).tolist() == [0, 1, 3]
    assert [roi.name for roi in roifile.roiread(tmp_path / "r.zip")] == ["0001", "0003"]
    assert {id: coco.cats[own["category_id"]]["name"] for id, own in coco.anns.items()} == {
        1: "indication",
        3: "Riß",
    }


@pytest.mark.parametrize(
    ("spacing", "sizes"),
    [(None, {"width_px": "3.0", "area_px": "120.0"}), ((0.5, 0.1), {"area_mm2": "6.0"})],
)
def test_the_table_names_its_units(tmp_path, spacing, sizes):
    recipe = replace(RECIPE, spacing_mm=spacing, limits=Limits(length=1))
    findings = reviewed(findings_of(ring_island_and_bar(), recipe), 2, note="=1+1")
    export.export_table(tmp_path / "t.csv", findings)
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as file:
        bar = list(csv.DictReader(file))[2]
    expected = {"number": "3", "contrast": "-150.0", "cnr": "", "exceeds": "length", **sizes}
    assert bar.items() >= (expected | {"note": "'=1+1"}).items()


def test_the_overlay_marks_the_top_right_pixel_and_no_other(tmp_path):
    mask = np.array([[0, 0, 1], [0, 0, 0]], bool)
    export.export_overlay(tmp_path / "o.png", findings_of(mask), colour="#ff0000")
    picture = np.asarray(Pictures.open(tmp_path / "o.png"))
    assert np.array_equal((picture == (255, 0, 0)).all(axis=2), mask)


def test_the_sheet_shows_a_single_pixel_of_a_large_image(tmp_path):
    pixels = np.full((700, 5000), 200, np.uint8)
    pixels[301, 2503] = 0
    sheets = []
    for upper in (100, -1):
        recipe = RECIPE.with_values({"upper": upper})
        export.export_sheet(
            tmp_path / "s.png", Pipeline(pixels), recipe, [Shown("Manual", recipe, "#ff0000")]
        )
        sheets.append(np.asarray(Pictures.open(tmp_path / "s.png"))[600:800])
    assert [(sheet == (255, 0, 0)).all(axis=2).sum() for sheet in sheets] == [1, 0]


@pytest.mark.parametrize("name", ["table", "labels", "overlay", "rois", "coco", "report"])
def test_the_image_is_never_overwritten(tmp_path, name):
    path = tmp_path / "film.png"
    path.write_bytes(b"the film")
    words = {"inspector": "", "note": "", "date": ""} if name == "report" else {}
    with pytest.raises(WorkbenchError, match="never overwritten"):
        getattr(export, f"export_{name}")(path, findings_of(MASKS[0], path=path), **words)
    assert path.read_bytes() == b"the film"
