import subprocess
import sys
from pathlib import Path

import pytest

from workbench import WorkbenchError
from workbench.model.inspection.autosave import Autosave, abandoned
from workbench.model.inspection.file import load_inspection
from workbench.model.inspection.inspection import Inspection

WORK = Path(__file__).parents[2] / "fixtures" / "version-1" / "work.inspection"
WINDOW = """
import sys
from pathlib import Path
from workbench.model.inspection.autosave import Autosave
from workbench.model.inspection.file import load_inspection
autosave = Autosave(Path(sys.argv[1]))
autosave.save(load_inspection(sys.argv[2]), Path(sys.argv[2]))
print("saved", flush=True)
sys.stdin.read()
"""


def test_work_is_offered_back_only_once_its_window_has_died(tmp_path):
    command = [sys.executable, "-c", WINDOW, tmp_path, WORK]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[3], **pipes) as window:
        assert window.stdout.readline().strip() == b"saved"
        assert abandoned(tmp_path) == []
        window.kill()
    (recovery,) = abandoned(tmp_path)
    assert (recovery.inspection, recovery.saved_path) == (load_inspection(WORK), WORK)
    assert abandoned(tmp_path) == [recovery]
    recovery.discard()
    assert not list(tmp_path.iterdir())


def test_two_windows_of_one_process_leave_each_other_alone(tmp_path):
    folder = tmp_path / "new" / "autosave"
    assert abandoned(folder) == []
    first, second = Autosave(folder), Autosave(folder)
    first.save(Inspection(inspector="first"), None)
    second.save(Inspection(inspector="second"), None)
    assert abandoned(folder) == []
    first.discard()
    (kept,) = folder.glob("*.autosave")
    assert '"second"' in kept.read_text()
    first.close()
    second.close()
    second.save(Inspection(), None)
    assert not list(folder.iterdir())


def test_work_that_cannot_be_read_is_left_for_a_release_that_can(tmp_path):
    newer = tmp_path / "a.autosave"
    newer.write_bytes(WORK.read_bytes().replace(b'"version": 1', b'"version": 2'))
    assert abandoned(tmp_path) == []
    assert newer.exists()


def test_a_folder_that_cannot_be_made_gives_a_message(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(WorkbenchError, match="Cannot autosave"):
        Autosave(tmp_path / "file" / "autosave").save(Inspection(), None)
