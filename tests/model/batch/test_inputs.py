import pytest

from workbench.errors import WorkbenchError
from workbench.model.batch.inputs import gather_sources


def pairs(root, files, inputs, references):
    for name in files.split():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    sources = gather_sources([root / name for name in inputs.split()], root / references)
    paths = [(source.path, source.reference) for source in sources]
    return [tuple(path and path.relative_to(root).as_posix() for path in pair) for pair in paths]


def test_files_pair_by_stem_whatever_the_extension_and_case(tmp_path):
    found = pairs(tmp_path, "i/A.tif i/b.jpg i/c.png m/a.png m/b_mask.png m/d.png", "i", "m")
    assert found == [("i/A.tif", "m/a.png"), ("i/b.jpg", "m/b_mask.png"), ("i/c.png", None)]


def test_a_namesake_in_another_subfolder_is_no_partner(tmp_path):
    found = pairs(tmp_path, "i/x/1.png i/y/1.png i/y/2.png m/x/1.png m/2.png", "i", "m")
    assert [reference for _, reference in found] == ["m/x/1.png", None, "m/2.png"]


def test_several_input_folders_pair_with_subfolders_of_their_names(tmp_path):
    found = pairs(tmp_path, "x/1.png y/1.png m/x/1.png m/y/1.png", "x y", "m")
    assert found == [("x/1.png", "m/x/1.png"), ("y/1.png", "m/y/1.png")]


@pytest.mark.parametrize(("mask", "folder"), [("i/m/a.png", "i/m"), ("i/a_gt.png", "i")])
def test_references_among_the_images_are_not_images(tmp_path, mask, folder):
    assert pairs(tmp_path, f"i/a.png {mask}", "i", folder) == [("i/a.png", mask)]


def test_one_image_takes_one_reference_of_any_name(tmp_path):
    assert pairs(tmp_path, "a.png truth.png", "a.png", "truth.png") == [("a.png", "truth.png")]


def test_a_file_named_twice_is_listed_once(tmp_path):
    assert len(pairs(tmp_path, "i/a.png m/a.png", "i i/a.png i/../i", "m")) == 1


def test_no_images_and_no_reference_folder_are_errors(tmp_path):
    with pytest.raises(WorkbenchError, match="no image"):
        gather_sources([tmp_path])
    with pytest.raises(WorkbenchError, match="no such file"):
        pairs(tmp_path, "a.png", "a.png", "m")
