import os

import pytest

from tests.formats.dicom_files import dicom
from tests.formats.forms import GREY, png
from workbench import WorkbenchError
from workbench.formats.folders import content_hash
from workbench.formats.listing import list_images


def names(folder, **options):
    return [path.relative_to(folder).as_posix() for path in list_images(folder, **options)]


def test_images_come_in_natural_order(saved, tmp_path):
    ordered = ["2.png", "10.png", "weld.png", "weld2.png", "Weld03.png", "weld10.png", "x².png"]
    for name in reversed(ordered):
        saved(png(GREY, 8), name)
    assert names(tmp_path) == ordered


def test_content_decides_but_a_broken_image_is_listed(saved, tmp_path):
    saved(dicom(GREY, bare=True), "IM0001")
    saved(b"", "broken.TIF")
    saved(b"notes", "readme.txt")
    for name in (".hidden.png", "._fork.png", "copy.png.part", "old.png~", "DICOMDIR"):
        saved(png(GREY, 8), name)
    assert names(tmp_path) == ["broken.TIF", "IM0001"]


def test_subfolders_are_walked_on_request(saved, tmp_path):
    for folder in ("day10", "day9", ".cache", "named.png"):
        (tmp_path / folder).mkdir()
        saved(png(GREY, 8), f"{folder}/a.png")
    assert names(tmp_path) == []
    assert names(tmp_path, recursive=True) == ["day9/a.png", "day10/a.png", "named.png/a.png"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_a_loop_of_links_or_a_pipe_does_not_hang_the_walk(saved, tmp_path):
    saved(png(GREY, 8), "a.png")
    (tmp_path / "again").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe")
    assert names(tmp_path, recursive=True) == ["a.png"]


def test_what_is_missing_is_named(tmp_path):
    for attempt in (list_images, content_hash):
        with pytest.raises(WorkbenchError, match="absent"):
            attempt(tmp_path / "absent")


def test_the_hash_is_sha256(saved):
    assert content_hash(saved(b"abc")) == (
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    )
