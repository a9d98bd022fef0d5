import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from workbench import WorkbenchError, load_recipe, read_image
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS
from workbench.formats.masks import read_mask, write_mask
from workbench.model.recipe.file import preset_names, recipe_from_text, recipe_to_text, save_recipe
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

VERSION_1 = Path(__file__).parents[2] / "fixtures" / "version-1"
TEXT = (VERSION_1 / "weld.toml").read_text("utf-8")


@pytest.fixture
def load(tmp_path):
    def load(data):
        (tmp_path / "mine.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
        return load_recipe(tmp_path / "mine.toml")

    return load


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["weld.toml", "mask.png"])
def test_a_recipe_of_any_version_still_gives_its_mask(name, version):
    folder = VERSION_1.with_name(f"version-{version}")
    result = load_recipe(folder / name).run(read_image(folder / "images" / "plate 1.pgm"))
    assert result.mask.any()
    np.testing.assert_array_equal(result.mask, read_mask(folder / "mask.png"))


def test_saving_loses_nothing_and_reads_well(tmp_path):
    recipe = recipe_from_text(TEXT)
    save_recipe(recipe, tmp_path / "рецепт.toml")
    assert load_recipe(tmp_path / "рецепт.toml") == recipe
    assert set(TEXT.splitlines()[1:]) - {"version = 1"} <= set(recipe_to_text(recipe).splitlines())


def test_every_method_and_step_can_be_stored():
    steps = Recipe(
        enhance=tuple(Step.of(ENHANCEMENTS, entry.id) for entry in ENHANCEMENTS),
        cleanup=tuple(Step.of(CLEANUPS, entry.id) for entry in CLEANUPS),
    )
    for recipe in (steps, *(Recipe(entry.id) for entry in METHODS)):
        assert recipe_from_text(recipe_to_text(recipe)) == recipe


def test_defaults_are_written_out_so_that_they_may_change():
    tables = tomllib.loads(recipe_to_text(Recipe("niblack")))
    assert tables["parameters"] == {"niblack": {"window": 32, "k": 0.2}}
    assert tables["polarity"] == "dark"


def test_any_name_survives():
    recipe = replace(Recipe(), name='"]]\n\\ \t\x7f # 🔩', description="“quoted”")
    assert recipe_from_text(recipe_to_text(recipe)) == recipe


def test_presets_load_by_name_in_any_case():
    assert "weld" in preset_names()
    for name in preset_names():
        assert load_recipe(name.upper()) == load_recipe(Path(name)) != Recipe()
    with pytest.raises(WorkbenchError, match="Did you mean 'weld'"):
        load_recipe("welt")


AS_SAVED = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 without a mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "letter case": TEXT.replace("sauvola", "Sauvola").replace('"dark"', '"DARK"'),
    "keys": TEXT.replace("ignore_saturated", "Ignore-Saturated").replace("[[region", "[[Region"),
    "typographic quotes": TEXT.replace('"sauvola"', "“sauvola”").replace("k = ", "k\u00a0= "),
    "code page in a comment": "# Größe\n".encode("cp1252") + TEXT.encode(),
}


@pytest.mark.parametrize("name", AS_SAVED)
def test_it_does_not_matter_how_an_editor_saved_it(name, load):
    assert load(AS_SAVED[name]) == recipe_from_text(TEXT)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("polarity =", "polarty =", "'polarty'. Did you mean 'polarity'"),
        ("[[cleanup]]", "[[clean_up]]", "'clean_up'. Did you mean 'cleanup'"),
        ("window = 3", "windwo = 3", "'windwo'. Did you mean 'window'"),
        ("window = [", "windw = [", "'windw'. Did you mean 'window'"),
        ("enabled", "enabld", "'enabld'. Did you mean 'enabled'"),
        ("exclude", "exlude", "'exlude'. Did you mean 'exclude'"),
        ("count", "cuont", "'cuont'. Did you mean 'count'"),
        ('step = "area"', 'stpe = "area"', "'stpe'. Did you mean 'step'"),
        ('shape = "ellipse"', 'shap = "ellipse"', "'shap'. Did you mean 'shape'"),
        ('step = "area"', "", "needs the key 'step'"),
        ("parameters.otsu", "parameters.otzu", "'otzu'. Did you mean 'otsu'"),
        ('"ellipse"', '"elipse"', "'elipse'. Did you mean 'ellipse'"),
        ('"median"', '"medain"', "'medain'. Did you mean 'median'"),
        ("version = 1", "version = 1\nk = 0.3", r"belongs under \[parameters.sauvola\]"),
        ("[parameters.sauvola]", "[parameters]", r"as in \[parameters.sauvola\]"),
        ("[parameters.manual]", "[parameters.Sauvola]", "given twice"),
        ("k = 0.12", "k = 0,12", r"not valid TOML.*line \d+.*k = 0,12.*decimal point"),
        ("k = 0.12", "k = nan", "k = nan is not allowed"),
        ("enabled = false", 'enabled = "no"', "true or false"),
        ("[0.05, 0.04]", "[0.05, 0]", "spacing_mm"),
        ("version = 1", "version = 99\nnovelty = 1", "newer version"),
    ],
)
def test_a_mistake_is_named_and_never_ignored(right, wrong, message, load):
    assert right in TEXT
    with pytest.raises(WorkbenchError, match=message) as caught:
        load(TEXT.replace(right, wrong))
    assert "mine.toml" in str(caught.value)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"# nothing yet\n", "empty"),
        ('version = 1\nname = "Größe"'.encode("cp1252"), "Line 2 .* UTF-8"),
        ('name = "表"'.encode("cp932"), "Line 1 .* UTF-8"),
        (bytes(range(256)), "not valid TOML"),
        (b"region = 3", "must be a table"),
    ],
)
def test_what_is_no_recipe_is_refused(data, message, load):
    with pytest.raises(WorkbenchError, match=message):
        load(data)


def test_an_image_without_a_record_has_no_recipe(tmp_path):
    write_mask(tmp_path / "mask.png", np.eye(2, dtype=bool))
    with pytest.raises(WorkbenchError, match="no record of a recipe"):
        load_recipe(tmp_path / "mask.png")


def test_the_example_in_the_docs_is_a_recipe():
    page = (Path(__file__).parents[3] / "docs" / "stored-formats.md").read_text("utf-8")
    recipe = recipe_from_text(page.split("```toml")[1].split("```")[0])
    assert (recipe.method, recipe.parameters().window) == ("sauvola", 41)
