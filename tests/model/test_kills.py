import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_every_file_is_whole_after_a_kill_during_saves_and_exports(tmp_path):
    command = [sys.executable, "-m", "tests.model.killed_writer", tmp_path]
    output = subprocess.check_output(command, cwd=Path(__file__).parents[2], timeout=300)
    kills = [json.loads(line) for line in output.splitlines()]
    assert len(kills) >= 50
    assert [kill for kill in kills if kill["version"] is None] == []
    assert any(kill["mid_write"] for kill in kills)
