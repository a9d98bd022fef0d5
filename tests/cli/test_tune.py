import numpy as np

from tests.films import film, save, save_films
from workbench import load_recipe
from workbench.algorithms.measure.scores import overlap

TUNE = "tune", "films", "--references", "truths", "--seconds", 3, "-o"


def test_tune_writes_a_recipe_that_fits_an_unseen_film(workbench, tmp_path):
    save_films(tmp_path / "films", ["a.png", "b.tif", "c.png"], tmp_path / "truths")
    save(tmp_path / "films/alone.png", film()[0])
    save(tmp_path / "truths/spare.png", film()[1])
    ended = workbench(*TUNE, "r.toml", "--json")
    assert "alone.png has no reference" in ended.err
    assert "spare.png has no image" in ended.err
    assert ended.json["images"] == 3
    assert ended.json["cross_validated"] > 0.8
    pixels, truth = film(11)
    assert overlap(load_recipe("r.toml").run(pixels).mask, truth).dice > 0.8


def test_tune_refuses_before_it_searches(workbench, tmp_path):
    save_films(tmp_path / "films", ["a.png"])
    save(tmp_path / "truths/b.png", np.zeros((5, 7), bool))
    assert "No image has a reference" in workbench(*TUNE, "r.toml").err
    (tmp_path / "truths/b.png").rename(tmp_path / "truths/a.png")
    assert "7 x 5" in workbench(*TUNE, "r.toml").err
    assert "never overwritten" in workbench(*TUNE, "truths/a.png").err
    assert workbench(*TUNE, "r.toml", "--seconds", "nan").status == 2
    assert not (tmp_path / "r.toml").exists()
