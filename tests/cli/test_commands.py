"""`methods`, `info`, `compare` and `mask`."""

from pathlib import Path

import numpy as np
import pytest

from tests.films import film, load, save, table
from workbench import load_recipe, read_image, segment
from workbench.algorithms.regions.shapes import Rectangle
from workbench.algorithms.registry import METHODS
from workbench.model.recipe.file import save_recipe
from workbench.model.recipe.recipe import Recipe


def test_methods_lists_the_registry(workbench):
    listed = workbench("methods", "--json").json
    assert [entry["id"] for entry in listed] == [entry.id for entry in METHODS]
    text = workbench("methods").out
    assert all(f"  {entry.id} " in text for entry in METHODS)
    assert "k=0.2" in workbench("methods", "Sauvola").out


def test_info_gives_valid_json_for_an_image_with_nan(workbench):
    np.save("gaps.npy", np.array([[0, 0, np.nan], [1, 2, np.inf]], np.float32))
    facts = workbench("info", "gaps.npy", "--json").json
    keys = "width", "height", "bits", "frames", "min", "max", "not_finite"
    assert [facts[key] for key in keys] == [3, 2, 32, 1, 0, 2, 2]
    assert "3 x 2 pixels" in workbench("info", "gaps.npy").out
    assert "2 pixels left out" in workbench("mask", "gaps.npy", "-o", "m.png").err


def test_a_dump_is_read_by_its_flags(workbench):
    pixels, truth = film()
    Path("dump.bin").write_bytes(b"head" + (pixels.astype(">u2") + 300).astype(">u2").tobytes())
    assert "--raw" in workbench("info", "dump.bin").err
    layout = "--raw", "90x60", "--raw-byte-order", "big", "--raw-offset", 4
    assert workbench("mask", "dump.bin", "-o", "m.png", *layout).status == 0
    assert np.array_equal(load("m.png") > 0, truth)


def test_compare_scores_and_ranks(workbench, plate):
    given = "compare", plate, "--methods", "niblack,otsu", "--reference", "truth.png"
    result = workbench(*given, "--json").json
    niblack, otsu = result["methods"]
    assert (otsu["dice"], otsu["found"], otsu["rank"], niblack["rank"]) == (1, 2, 1, 2)
    assert result["best_global"]["dice"] == 1
    heading, first, *_ = workbench(*given).out.splitlines()
    assert {"ME", "NU", "RAE", "SM", "S", "Dice", "IoU", "Rank"} <= set(heading.split())
    assert first.startswith("otsu")


def test_compare_takes_a_reference_that_is_black_on_white(workbench, plate, tmp_path):
    save(tmp_path / "ink.png", ~film()[1])
    given = "--methods", "otsu", "--reference", "ink.png", "--invert-reference", "--json"
    assert workbench("compare", plate, *given).json["methods"][0]["dice"] == 1


def test_a_method_without_a_threshold_does_not_hold_up_the_others(workbench, tmp_path):
    save(tmp_path / "peak.png", np.array([[1, 2, 2, 3, 3, 3, 4, 4, 5]], np.uint8))
    compared = workbench("compare", "peak.png", "--methods", "all", "--json").json["methods"]
    rows = {row["method"]: row for row in compared}
    assert rows["minimum"]["reason"]
    assert rows["otsu"]["thresholds"]
    assert rows["otsu"]["dice"] is None


def test_a_setting_goes_to_the_methods_that_have_it(workbench, plate):
    settings = "--set", "window=9", "--set", "niblack.k=1.5"
    given = "compare", plate, "--methods", "otsu,niblack,sauvola", *settings, "--json"
    _, niblack, sauvola = workbench(*given).json["methods"]
    assert niblack["share"] == segment(load(plate), "niblack", window=9, k=1.5).share
    assert sauvola["share"] == segment(load(plate), "sauvola", window=9).share


def test_mask_equals_the_recipes_own(workbench, plate):
    assert workbench("mask", plate, "-o", "m.png", "--recipe", "weld").status == 0
    expected = load_recipe("weld").run(read_image(plate)).mask
    assert expected.any()
    assert np.array_equal(load("m.png"), expected * 255)


def test_flags_override_the_recipe(workbench, plate):
    save_recipe(Recipe("kapur").with_values({"polarity": "bright"}), "r.toml")
    flags = "--method", "otsu", "--polarity", "dark", "--roi", "0,0,45,30", "--foreground", 1
    facts = workbench("mask", plate, "-o", "m.tif", "--recipe", "r.toml", *flags, "--json").json
    expected = segment(load(plate), "otsu", roi=(0, 0, 45, 30))
    assert facts["thresholds"] == list(expected.thresholds)
    assert np.array_equal(load("m.tif"), expected.mask)


def test_roi_replaces_a_recipes_regions_but_not_those_to_leave_out(workbench, plate):
    inspected = Rectangle(x=50, y=0, width=40, height=60)
    lettering = Rectangle(x=0, y=0, width=20, height=60, exclude=True)
    save_recipe(Recipe(regions=(inspected, lettering)), "r.toml")
    workbench("mask", plate, "-o", "m.png", "--recipe", "r.toml", "--roi", "0,0,45,30")
    expected = np.zeros((60, 90), bool)
    expected[10:14, 20:30] = True
    assert np.array_equal(load("m.png") > 0, expected)


def test_set_reaches_options_and_classes(workbench, tmp_path):
    save(tmp_path / "a.png", np.array([[100, 100, 150, 150, 255, 255, 255, 255]], np.uint8))
    given = "mask", "a.png", "-o", "m.png", "--json"
    assert workbench(*given).json["thresholds"] == [150]
    assert workbench(*given, "--set", "ignore-saturated=true").json["thresholds"] == [100]
    workbench(*given, "--set", "classes=3", "--classes-image", "c.png")
    assert load("c.png").tolist() == [[1, 1, 2, 2, 3, 3, 3, 3]]


def test_mask_writes_its_findings(workbench, plate):
    files = {"--indications": "t.csv", "--labels": "l.png", "--overlay": "o.jpg"}
    files |= {"--imagej-rois": "r.zip", "--coco": "c.json", "--report": "r.pdf"}
    flags = [word for pair in files.items() for word in pair]
    limits = "--spacing", "0.5", "--set", "limits.length=8"
    facts = workbench("mask", plate, "-o", "m.png", *flags, *limits, "--json").json
    assert (facts["count"], len(facts["limits_exceeded"])) == (2, 1)
    assert [float(row["area_mm2"]) for row in table(Path("t.csv"))] == [20, 16]
    assert all(Path(name).stat().st_size for name in files.values())


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (["--method", "otzu"], 2, "Did you mean 'otsu'"),
        (["--method", "otsu,kapur"], 2, "one method"),
        (["--method", "sauvola", "--set", "window=1"], 2, "window"),
        (["--method", "sauvola", "--set", "windw=9"], 2, "Did you mean 'window'"),
        (["--set", "classes"], 2, "NAME=VALUE"),
        (["--polarity", "grey"], 2, "polarity"),
        (["--roi", "1,2,3"], 2, "four numbers"),
        (["--spacing", "0"], 2, "above 0"),
        (["--raw-type", "uint8"], 2, "needs its size"),
        (["--max-megapixels", "0"], 2, "more than 0"),
        (["--nonsense"], 2, "--nonsense"),
        (["--overlay", "m.png"], 2, "same name"),
        (["--roi", "500,500,9,9"], 1, "off the image"),
        (["--recipe", "wled"], 1, "Did you mean 'weld'"),
        (["--frame", "3"], 1, "frame"),
        (["--max-megapixels", "0.001"], 1, "megapixels"),
        (["--indications", "t.csv", "-o", "m.jpg"], 1, "JPEG"),
        (["--indications", "t.csv", "-o", "plate.png"], 1, "never overwritten"),
        (["--indications", "t.csv", "--coco", "nowhere/c.json"], 1, "no folder nowhere"),
        (["--method", "sauvola", "--classes-image", "c.png"], 1, "no classes"),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(workbench, plate, flags, status, words):
    before = plate.read_bytes()
    ended = workbench("mask", "plate.png", "-o", "m.png", *flags)
    assert (ended.status, ended.out) == (status, "")
    assert words in ended.err
    assert sorted(path.name for path in Path().iterdir()) == ["plate.png", "truth.png"]
    assert plate.read_bytes() == before


def test_a_files_name_cannot_steer_the_terminal(workbench):
    ended = workbench("info", "\x1b[2J[red]gone.png")
    assert ended.status == 1
    assert "\\x1b[2J[red]gone.png" in ended.err


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("scale", "dtype"), [(2.0**120, "f4"), (2.0**130, "f8"), (2.0**990, "f8")])
def test_huge_floats_are_thresholded_like_any_others(workbench, tmp_path, scale, dtype):
    pixels = film()[0].astype(dtype)
    np.save("plain.npy", pixels)
    np.save("huge.npy", pixels * scale)
    plain, huge = (
        workbench("compare", name, "--methods", "otsu,sauvola,niblack", "--json").json["methods"]
        for name in ("plain.npy", "huge.npy")
    )
    assert huge[0]["thresholds"][0] == pytest.approx(plain[0]["thresholds"][0] * scale)
    assert (huge[0]["share"], huge[0]["nu"]) == pytest.approx((plain[0]["share"], plain[0]["nu"]))
    outputs = "-o", "m.png", "--report", "r.pdf", "--overlay", "o.png", "--indications", "t.csv"
    assert workbench("mask", "huge.npy", "--recipe", "weld", *outputs).err == ""


@pytest.mark.parametrize(("command", "output"), [("mask", "m.png"), ("batch", "out")])
def test_an_exceeded_limit_is_an_exit_status_on_request(workbench, plate, command, output):
    given = command, plate, "-o", output, "--set"
    assert workbench(*given, "limits.rounded_length=5").status == 0
    over = workbench(*given, "limits.rounded_length=5", "--fail-over-limits")
    assert over.status == 3 and ("1 over limits" in over.out or command == "mask")
    assert workbench(*given, "limits.rounded_length=50", "--fail-over-limits").status == 0
    assert workbench(*given, "limits.span=5", "--fail-over-limits").status == 2


def test_compare_gives_a_row_for_each_variant_in_order(workbench, plate, tmp_path):
    (tmp_path / "mine.toml").write_text('method = "sauvola"\n[[enhance]]\nstep = "median"')
    names = ["mine.toml", "plain", "weld-kittler", "plain"]
    flags = [word for name in names for word in ("--variant", name)]
    rows = workbench("compare", plate, *flags, "--set", "k=0.3", "--json").json["methods"]
    assert [row["variant"] for row in rows] == names
    assert [row["method"] for row in rows] == ["sauvola", "otsu", "kittler", "otsu"]
    alone = workbench(
        "mask", plate, "-o", "m.png", "--recipe", names[0], "--set", "k=0.3", "--json"
    )
    assert rows[0]["share"] == alone.json["share"]
    mixed = workbench("compare", plate, "--methods", "kapur", "--variant", "plain", "--json")
    assert [row["variant"] for row in mixed.json["methods"]] == [None, "plain"]


def test_a_repeated_recipe_warns_that_the_last_counts(workbench, plate):
    ended = workbench(
        "mask", plate, "-o", "m.png", "--recipe", "weld", "--recipe", "plain", "--json"
    )
    assert ended.json["method"] == "otsu" and "only the last counts: plain" in ended.err


def test_a_grey_level_still_cuts_the_image_under_a_preset_with_a_map(workbench, plate):
    def cut(threshold):
        flags = "--recipe", "contamination", "--method", "manual", "--set", f"threshold={threshold}"
        return workbench("mask", plate, "-o", "m.png", *flags, "--json")

    grey, mapped = cut(120), cut(4)
    assert grey.json["share"] == film()[1].mean() and "taken as the image's grey" in grey.err
    assert 0 < mapped.json["share"] < 0.1 and not mapped.err
