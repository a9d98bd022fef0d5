import json
import os
import shutil
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from workbench import WorkbenchError, read_image
from workbench.algorithms.masks.retouching import Stroke
from workbench.formats.folders import content_hash
from workbench.model.findings.findings import find
from workbench.model.findings.table import table_columns
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.file import is_inspection, load_inspection, save_inspection
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.locating import check_entry, relocate
from workbench.model.inspection.markup import Markup, Review
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.recipe.recipe import Recipe

VERSION_2 = Path(__file__).parents[2] / "fixtures" / "version-2"


@pytest.fixture
def path(tmp_path):
    """A copy of the inspection of format version 1, with its images."""
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "version-1", tmp_path / "детали")
    return tmp_path / "детали" / "work.inspection"


@pytest.mark.parametrize("index", [0, 1])
def test_an_inspection_of_version_1_still_gives_its_masks(index, path):
    inspection = load_inspection(path).showing(index)
    entry, expected = inspection.entry, np.load(path.parent / "masks" / f"{index}.npz")
    assert check_entry(entry) == "same"
    assert {one.recipe.method for one in inspection.comparison} == set(expected)
    pipeline = Pipeline(read_image(entry.path, entry.frame, raw=entry.raw))
    for recipe in (one.recipe for one in inspection.comparison):
        markup = entry.markup
        if markup.basis:  # version 1 read a review's pixel in whichever mask was active
            markup = replace(markup, basis=markup.basis._replace(recipe=recipe))
        mask = find(pipeline, recipe, markup).result.mask
        np.testing.assert_array_equal(mask, expected[recipe.method], recipe.method)


def test_a_verdict_of_version_1_stays_on_the_indication_that_it_had(path):
    inspection = load_inspection(path)
    pipeline, markup = Pipeline(read_image(inspection.entry.path)), inspection.entry.markup
    stored = find(pipeline, inspection.recipe, markup)
    for review in markup.reviews:
        row = stored.indications.index_at(*review.pixel)
        said = stored.reviews[row]
        assert (said.verdict, said.note, said.number) == (review.verdict, review.note, row + 1)
    flood = find(pipeline, Recipe("manual").with_values({"lower": 0}), markup)
    assert flood.reopened and np.array_equal(flood.result.mask, flood.survey.result.mask)


def test_version_1_opens_whole(path):
    inspection = load_inspection(path)
    markup = inspection.entry.markup
    assert markup.note.startswith("Second shot.\n")
    assert markup.reviews[1].note == "Ø 0,3 mm"
    np.testing.assert_array_equal(
        markup.reference.unpack(), read_image(inspection.entry.path).pixels < 1900
    )


@pytest.mark.parametrize("index", [0, 1])
def test_an_inspection_of_version_2_still_gives_its_masks_and_verdicts(index):
    inspection = load_inspection(VERSION_2 / "work.inspection").showing(index)
    entry, expected = inspection.entry, np.load(VERSION_2 / "masks" / f"{index}.npz")
    pipeline = Pipeline(read_image(entry.path, entry.frame, raw=entry.raw))
    for variant, mask in zip(inspection.comparison, expected.values(), strict=True):
        assert np.array_equal(find(pipeline, variant.recipe, entry.markup).result.mask, mask)
    said = json.loads((VERSION_2 / "masks" / "tables.json").read_bytes())[str(index)]
    assert said.items() <= table_columns(find(pipeline, inspection.recipe, entry.markup)).items()


def test_the_newest_fixture_uses_every_field_so_that_none_can_go_unsaved(tmp_path):
    inspection = load_inspection(VERSION_2 / "work.inspection")
    save_inspection(inspection, tmp_path / "again")
    assert load_inspection(tmp_path / "again") == inspection
    markups = [markup for entry in inspection.entries for _, markup in entry.markups]
    for samples in (
        [inspection],
        [inspection.recipe],
        inspection.entries,
        inspection.comparison.variants,
        [entry.placement for entry in inspection.entries if entry.placement],
        markups,
        [stroke for markup in markups for stroke in markup.strokes],
        [review for markup in markups for review in markup.reviews],
    ):
        for field in fields(samples[0]):
            assert any(getattr(one, field.name) != field.default for one in samples), field.name


@pytest.mark.parametrize("place", ["детали/again", "above", "elsewhere/beside"])
def test_saving_anywhere_loses_nothing(place, path, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    inspection = load_inspection(path).with_markup(
        strokes=(Stroke(((0.1 + 0.2, np.float32(1 / 3)),), np.float64(2.5)),),
        reviews=(Review((np.int64(3), np.int32(4)), note='<i>"\\\u2028'),),
    )
    save_inspection(inspection, tmp_path / place)
    assert is_inspection(tmp_path / place)
    assert load_inspection(tmp_path / place) == inspection
    assert tmp_path.name not in (tmp_path / place).read_text("utf-8")


@pytest.mark.skipif(os.name != "posix", reason="needs links, and names of any bytes")
def test_paths_hold_through_links_and_in_a_legacy_encoding(tmp_path):
    (tmp_path / "deep" / "work").mkdir(parents=True)
    (tmp_path / "link").symlink_to(tmp_path / "deep" / "work")
    inspection = Inspection(entries=(Entry(tmp_path / os.fsdecode(b"Gr\xf6\xdfe.tif")),))
    save_inspection(inspection, tmp_path / "link" / "a")
    assert load_inspection(tmp_path / "link" / "a") == inspection
    assert load_inspection(tmp_path / "deep" / "work" / "a") == inspection


def test_compared_methods_are_stored_in_full(path):
    save_inspection(Inspection(Comparison.of(Recipe(), ["niblack"])), path)
    parameters = json.loads(path.read_bytes())["comparison"]["recipe"]["parameters"]
    assert parameters["niblack"] == {"window": 32, "k": 0.2}


def test_only_images_with_work_on_them_are_hashed_on_saving(path):
    image = load_inspection(path).entry.path
    worked = Entry(image, markups=((0, Markup(note="seen")),))
    save_inspection(Inspection(entries=(Entry(image), worked)), path)
    assert [entry.sha256 for entry in load_inspection(path).entries] == [None, content_hash(image)]


def test_an_image_is_never_overwritten(path):
    inspection = load_inspection(path)
    with pytest.raises(WorkbenchError, match="it is an input"):
        save_inspection(inspection, inspection.entry.path)


def test_a_changed_image_is_reported(path):
    entry = load_inspection(path).entry
    entry.path.write_bytes(entry.path.read_bytes()[:-1] + b"!")
    assert check_entry(entry) == "changed"


@pytest.mark.parametrize("altered", [False, True])
def test_locating_one_moved_image_finds_the_others_that_are_the_same(altered, path, tmp_path):
    moved = (path.parent / "images").rename(tmp_path / "archive")
    if altered:
        (moved / "dump.raw").write_bytes(b"another dump")
    inspection = load_inspection(path)
    assert list(map(check_entry, inspection.entries)) == ["missing", "missing", "same", "missing"]
    found = relocate(inspection, 1, moved / "plate 1.pgm")
    assert found.entry == replace(inspection.entry, path=moved / "plate 1.pgm")
    assert list(map(check_entry, found.entries[:2])) == ["missing" if altered else "same", "same"]


def test_other_files_are_not_taken_for_inspections(path):
    for other in ("weld.toml", "mask.png", "images", "absent"):
        assert not is_inspection(path.parent / other)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ('"version": 1,\n', '"version": 99, "novelty": 1,\n', "newer version"),
        ('"current": 1', '"current": 9', "no image 9"),
        ('"rejected"', '"maybe"', r"images\.1\.markups\.0\.reviews\.0\.verdict"),
        ('"height": 64, "width": 96, "bits"', '"height": 6, "width": 96, "bits"', "stated size"),
        ('"niblack"]', '"novel"]', "Unknown method 'novel'"),
        ("\n}", "", "cut off"),
        ("threshold-workbench inspection", "other", "not an inspection"),
    ],
)
def test_a_faulty_file_is_refused_with_the_cause(right, wrong, message, path):
    text = path.read_text("utf-8")
    assert right in text
    path.write_text(text.replace(right, wrong), "utf-8")
    with pytest.raises(WorkbenchError, match=rf"work\.inspection.*{message}"):
        load_inspection(path)


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(
    random=st.randoms(use_true_random=True),
    value=st.sampled_from([None, True, -1, 10**400, 0.5, "", "x", "\0", [], [[]], {}, {"a": 1}]),
)
def test_any_wrong_value_gives_an_inspection_or_a_message(path, random, value):
    tables, damaged = json.loads(path.read_bytes()), path.with_name("damaged")
    node, key = random.choice(list(places(tables)))
    node[key] = value
    damaged.write_text(json.dumps(tables))
    try:
        inspection = load_inspection(damaged)
    except WorkbenchError as error:
        assert "damaged" in str(error)
    else:
        save_inspection(inspection, damaged)
        assert load_inspection(damaged).recipe == inspection.recipe
