"""Run by test_kills: forks writers and kills each at a seeded moment. A fork needs no imports."""

import itertools
import json
import os
import random
import signal
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from workbench.formats.image import Image
from workbench.model.export.mask import export_mask
from workbench.model.inspection.autosave import Autosave, abandoned
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.file import save_inspection
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.markup import StoredMask
from workbench.model.recipe.file import save_recipe
from workbench.model.recipe.recipe import Recipe

KILLS = 80


def writers(seed):
    """By file name, a function that writes one version of it."""
    image = Image.from_array(np.random.default_rng(seed).integers(0, 256, (300, 400), np.uint8))
    recipe = replace(Recipe("manual"), description=str(seed) * 20_000)
    recipe = recipe.with_values({"threshold": 100})
    result = recipe.run(image)
    inspection = Inspection(Comparison.of(recipe, ["manual"]), (Entry(sample="weld"),))
    inspection = inspection.with_markup(reference=StoredMask.of(result.mask))
    return inspection, {
        "mask.png": lambda path: export_mask(path, image, recipe, result),
        "mask.tif": lambda path: export_mask(path, image, recipe, result),
        "recipe.toml": lambda path: save_recipe(recipe, path),
        "work.inspection": lambda path: save_inspection(inspection, path),
    }


def kill_while(write, delay):
    """Call `write(0)`, `write(1)` and so on in a child, and kill it `delay` after the first."""
    started, tell = os.pipe()
    child = os.fork()
    if not child:
        try:
            write(0)
            os.write(tell, b"!")
            for turn in itertools.count(1):
                write(turn % 2)
        finally:
            os._exit(1)
    os.close(tell)
    os.read(started, 1)
    os.close(started)
    time.sleep(delay)
    os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL, "the writer failed by itself"


def mask_view(name, folder, delay, inspections, versions):
    """The version that is there after a kill, or None if it is neither."""
    if name == "autosave":
        autosave = Autosave(folder)
        kill_while(lambda turn: autosave.save(inspections[turn], None), delay)
        found, whole = [each.inspection for each in abandoned(folder)], [[i] for i in inspections]
    else:
        path, whole = folder / name, []
        for version in versions:
            version[name](path)
            whole.append(path.read_bytes())
        kill_while(lambda turn: versions[turn][name](path), delay)
        found = path.read_bytes()
    return whole.index(found) if found in whole else None


def main(root):
    inspections, versions = zip(writers(1), writers(2), strict=True)
    moments, names = random.Random(4), itertools.cycle([*versions[0], "autosave"])
    for number in range(KILLS):
        name, folder = next(names), root / str(number)
        folder.mkdir()
        version = mask_view(name, folder, moments.uniform(0, 0.02), inspections, versions)
        mid_write = any(path.name.startswith(".") for path in folder.iterdir())
        print(json.dumps({"file": name, "version": version, "mid_write": mid_write}), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
