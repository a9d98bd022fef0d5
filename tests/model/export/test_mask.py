import hashlib

import numpy as np
import pytest

from tests.formats.dicom_files import dicom
from workbench import WorkbenchError, __version__, load_recipe, read_image
from workbench.formats.masks import read_mask, read_record
from workbench.model.export.mask import export_mask
from workbench.model.recipe.recipe import Recipe, rectangle_from

RECIPE = Recipe(regions=(rectangle_from((0, 0, 3, 2)),)).with_values({"polarity": "bright"})
TOP_RIGHT = np.array([[10, 10, 200], [10, 10, 10]], np.uint8)


@pytest.fixture
def image(tmp_path):
    path = tmp_path / "шов.tif"
    path.write_bytes(dicom(TOP_RIGHT * 0, TOP_RIGHT, PixelSpacing=[0.1, 0.2]))
    return read_image(path, 1)


@pytest.mark.parametrize("name", ["mask.png", "mask.tif"])
def test_a_mask_records_how_it_was_made(name, image, tmp_path):
    path, result = tmp_path / name, RECIPE.run(image)
    export_mask(path, image, RECIPE, result, edited=True)
    assert read_mask(path).tolist() == [[False, False, True], [False] * 3]
    assert read_image(path).spacing_mm == (0.1, 0.2)
    assert load_recipe(path) == RECIPE
    record = read_record(path)
    assert record["sha256"] == hashlib.sha256(image.path.read_bytes()).hexdigest()
    assert (record["source"], record["frame"], record["edited"]) == ("шов.tif", 1, True)
    assert (record["version"], record["thresholds"]) == (__version__, list(result.thresholds))


def test_the_source_is_never_overwritten(image):
    before = image.path.read_bytes()
    with pytest.raises(WorkbenchError, match="it is an input"):
        export_mask(image.path, image, RECIPE, RECIPE.run(image))
    assert image.path.read_bytes() == before
