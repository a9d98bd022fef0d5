import numpy as np

from workbench.model.live.gallery import Trial, arrange
from workbench.model.live.mask_view import MaskView


def trial(method, start, stop, dice=None):
    mask = np.zeros((1, 1000), bool)
    mask[:, start:stop] = True
    return Trial(method, MaskView(None, None, share=mask.mean()), mask, dice)


def listed(gallery):
    return [(group.best.method, *group.alike) for group in gallery.groups]


def test_a_reference_ranks_and_saves_a_large_mask_that_is_right():
    gallery = arrange(
        [
            trial("poor", 0, 50, 0.2),
            trial("twin", 0, 399, 0.8),
            trial("large", 0, 400, 0.9),
            trial("flood", 0, 990, 0.3),
            trial("empty", 0, 0, 0),
        ]
    )
    assert listed(gallery) == [("large", "twin"), ("poor",)]
    assert [one.method for one in (*gallery.floods, *gallery.empties)] == ["flood", "empty"]


def test_without_a_reference_copies_do_not_outvote_the_rest():
    copies = [trial(f"stray {number}", 500, 600) for number in range(5)]
    gallery = arrange([*copies, trial("wide", 0, 130), trial("mid", 0, 100), trial("slim", 0, 80)])
    assert [group.best.method for group in gallery.groups] == ["mid", "slim", "wide", "stray 0"]
    assert not gallery.by_reference
