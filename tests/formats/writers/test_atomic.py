import errno
import os
import stat

import pytest

from workbench import WorkbenchError
from workbench.formats.writers.atomic import atomic_write, check_writable, remove_unfinished

posix = pytest.mark.skipif(os.name != "posix", reason="needs links and POSIX permissions")


def write(path, data=b"new", inputs=()):
    with atomic_write(path, inputs) as file:
        file.write(data)


def test_the_old_file_stands_until_the_new_one_is_whole(saved):
    path = saved(b"old")
    with atomic_write(path) as file:
        file.write(b"new")
        file.flush()
        assert path.read_bytes() == b"old"
    assert path.read_bytes() == b"new"
    assert list(path.parent.iterdir()) == [path]


def test_an_interruption_leaves_the_old_file_and_nothing_else(saved):
    path = saved(b"old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path):
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("code", "cause"), [(errno.ENOSPC, "no space left"), (errno.EACCES, "read-only")]
)
def test_a_refusal_by_the_disk_gives_a_message_and_keeps_the_old_file(
    code, cause, saved, monkeypatch
):
    def refuse(descriptor):
        raise OSError(code, os.strerror(code))

    path = saved(b"old", "mask.png")
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(WorkbenchError, match=f"mask.png: .*{cause}"):
        write(path)
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("attempt", [write, check_writable])
def test_what_cannot_be_a_file_is_named(attempt, tmp_path):
    with pytest.raises(WorkbenchError, match="it is a folder"):
        attempt(tmp_path)
    with pytest.raises(WorkbenchError, match=r"there is no folder .*absent"):
        attempt(tmp_path / "absent" / "mask.png")


@posix
def test_an_input_is_safe_under_any_name(saved, tmp_path):
    source = saved(b"film")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    (tmp_path / "folder").symlink_to(tmp_path)
    for path in (source, tmp_path / "soft", tmp_path / "hard", tmp_path / "folder" / source.name):
        with pytest.raises(WorkbenchError, match="it is an input"):
            write(path, inputs=[tmp_path / "gone", source])
        assert path.read_bytes() == b"film"


@posix
def test_permissions_and_links_are_as_after_an_ordinary_write(saved, tmp_path):
    ordinary, private = saved(b"", "ordinary"), saved(b"old", "private")
    write(tmp_path / "new")
    assert (tmp_path / "new").stat().st_mode == ordinary.stat().st_mode
    private.chmod(0o600)
    (tmp_path / "link").symlink_to(private)
    write(tmp_path / "link")
    assert (private.read_bytes(), stat.S_IMODE(private.stat().st_mode)) == (b"new", 0o600)


def test_leftovers_of_a_killed_writer_can_be_cleared(saved, tmp_path):
    path = saved(b"old")
    with atomic_write(path):
        (unfinished,) = set(tmp_path.iterdir()) - {path}
    unfinished.touch()
    remove_unfinished(tmp_path)
    assert list(tmp_path.iterdir()) == [path]
