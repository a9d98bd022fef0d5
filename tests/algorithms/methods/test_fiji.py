import json

import numpy as np
import pytest

from workbench import find_thresholds


@pytest.fixture(scope="module")
def references(shared):
    return json.loads((shared / "reference" / "fiji-thresholds.json").read_text())


@pytest.mark.parametrize("polarity", ["dark", "bright"])
def test_every_cut_is_the_one_that_fiji_makes(references, polarity):
    differing, compared = [], 0
    for name, entry in references.items():
        image = np.repeat(np.arange(256, dtype=np.uint8), entry["counts"])[None]
        below = np.cumsum(entry["counts"])
        ours = find_thresholds(image, entry["thresholds"], polarity=polarity)
        for method, theirs in entry["thresholds"].items():
            compared += 1
            if [below[t] for t in ours[method]] != ([] if theirs is None else [below[theirs]]):
                differing.append((name, method, ours[method], theirs))
    assert compared == 256
    assert differing == []
