"""Recipes as TOML files, presets, and the records of exported masks."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import tomli_w

from workbench.algorithms.measure.limits import Limits
from workbench.errors import WorkbenchError, comma_hint, unknown_name
from workbench.formats.masks import read_record
from workbench.formats.reading import opened
from workbench.formats.signatures import HEAD_BYTES, recognise
from workbench.formats.text import decode_text
from workbench.formats.writers.atomic import atomic_write
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.tables import VERSION, limits_to_dict, recipe_from_dict, recipe_to_dict
from workbench.shipped import RESOURCES

__all__ = [
    "load_recipe",
    "preset_names",
    "recipe_from_dict",
    "recipe_from_text",
    "recipe_to_dict",
    "recipe_to_text",
    "save_recipe",
]

_PRESETS = RESOURCES / "presets"
_LARGEST_BYTES = 1 << 24
_NOT_UNICODE = re.compile("[\ud800-\udfff]")
_TYPOGRAPHY = str.maketrans("“”„\u2018’\u00a0\u202f−", '"""\'\'  -', "\u200b\ufeff")


def preset_names() -> list[str]:
    return sorted(path.stem for path in _PRESETS.glob("*.toml"))


def load_recipe(name_or_path: str | Path) -> Recipe:
    """A preset by its name, a TOML file, or the recipe that an exported mask records."""
    path = _find(name_or_path)
    with opened(path) as source:
        is_image = recognise(source.head(HEAD_BYTES)) is not None
        data = b"" if is_image else source.head(_LARGEST_BYTES + 1)
    record = read_record(path) if is_image else None
    try:
        if len(data) > _LARGEST_BYTES:
            raise WorkbenchError("It is far too large to be a recipe.")
        if not is_image:
            return recipe_from_text(decode_text(data))
        if record is None or "recipe" not in record:
            raise WorkbenchError("It is an image with no record of a recipe.")
        return recipe_from_dict(record["recipe"])
    except WorkbenchError as error:
        raise WorkbenchError(f"Cannot load the recipe {path}. {error}") from None


def save_recipe(recipe: Recipe, path: Path | str, *, inputs: Iterable[Path] = ()) -> None:
    with atomic_write(path, inputs) as file:
        file.write(recipe_to_text(recipe).encode(errors="replace"))


def recipe_to_text(recipe: Recipe) -> str:
    """TOML, with its sections in the order in which they run."""
    tables = recipe_to_dict(recipe)
    sections = [
        *(("[[region]]\n", table) for table in tables.pop("region", ())),
        *(("[[enhance]]\n", table) for table in tables.pop("enhance", ())),
        *((f"[parameters.{id}]\n", table) for id, table in tables.pop("parameters", {}).items()),
        *(("[[cleanup]]\n", table) for table in tables.pop("cleanup", ())),
    ]
    return _text(tables, sections)


def save_limits(limits: Limits, path: Path) -> None:
    """As a recipe that holds nothing else. The thickness belongs to the part, and is left out."""
    shared = limits_to_dict(limits.model_copy(update={"thickness": None}))
    with atomic_write(path) as file:
        file.write(_text({"version": VERSION, "limits": shared}, []).encode(errors="replace"))


def load_limits(path: Path | str, present: Limits) -> Limits:
    """Those of any recipe, with the `present` thickness if it has none."""
    limits = load_recipe(path).limits
    if not limits.any_set:
        raise WorkbenchError(f"{path} holds no rules and no limits.")
    return limits.model_copy(update={"thickness": limits.thickness or present.thickness})


def _text(tables: dict[str, Any], sections: list[tuple[str, Any]]) -> str:
    if limits := tables.pop("limits", None):
        rules = (("[[limits.rules]]\n", rule) for rule in limits.pop("rules", ()))
        sections = [*sections, *[("[limits]\n", limits)] * bool(limits), *rules]
    return "\n".join(heading + _lines(table) for heading, table in [("", tables), *sections])


def recipe_from_text(text: str) -> Recipe:
    tables = _parse(text)
    if stray := _NOT_UNICODE.search(json.dumps(tables, ensure_ascii=False, default=str)):
        # In a comment, such a byte does no harm.
        raise _wrong_encoding(text.count("\n", 0, text.find(stray[0])) + 1)
    return recipe_from_dict(tables)


def _find(name_or_path: str | Path) -> Path:
    path, name = Path(name_or_path).expanduser(), str(name_or_path).strip().lower()
    named_file = isinstance(name_or_path, Path) and path.is_file()
    if name in preset_names() and not named_file:
        return _PRESETS / f"{name}.toml"
    if re.fullmatch(r"[\w -]{0,100}", name) and not path.is_file():
        raise unknown_name("preset or recipe file", name_or_path, preset_names())
    return path


def _lines(table: Mapping[str, Any]) -> str:
    """tomli-w would give each number of a list a line of its own."""
    return "".join(
        f"{key} = {json.dumps(value)}\n" if isinstance(value, list) else tomli_w.dumps({key: value})
        for key, value in table.items()
    )


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        with suppress(ValueError, RecursionError):  # as it comes back from an e-mail
            return tomllib.loads(text.translate(_TYPOGRAPHY))
        raise _not_toml(text, error) from None


def _not_toml(text: str, error: Exception) -> WorkbenchError:
    place = re.search(r"at line (\d+)", str(error))
    lines = text.rstrip().split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()
    if re.match(r"[\w. -]+=", line) and _NOT_UNICODE.search(line):
        return _wrong_encoding(number)
    if not line or not line.isprintable():
        return WorkbenchError(f"It is not valid TOML: {error}.")
    advice = " Text needs quotes, numbers a decimal point, and true and false lower case."
    advice += comma_hint(line)
    return WorkbenchError(
        f"It is not valid TOML: {error}, in '{line[:80]}'.{advice if '=' in line else ''}"
    )


def _wrong_encoding(line: int) -> WorkbenchError:
    return WorkbenchError(f"Line {line} is in an unknown encoding. Save the file as UTF-8.")
