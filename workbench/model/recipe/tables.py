"""A recipe as plain tables: the part that recipe files, mask records and inspections share."""

import math
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from workbench.algorithms.arrays import Spacing
from workbench.algorithms.measure.limits import Limits
from workbench.algorithms.measure.rules import Rule
from workbench.algorithms.parameters import Parameters, canonical_key
from workbench.algorithms.regions.shapes import SHAPES, Region
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS, Catalogue
from workbench.errors import WorkbenchError, comma_hint, unknown_name
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Options, Step

VERSION = 2
_KEYS = (
    *("version", "name", "description", "method", *Options.model_fields, "spacing_mm"),
    *("parameters", "region", "enhance", "cleanup", "limits"),
)


def recipe_to_dict(recipe: Recipe, in_full: Iterable[str] = ()) -> dict[str, Any]:
    """Defaults are spelt out, for the active method, the tuned ones and those named `in_full`."""
    methods = [recipe.method, *sorted({*dict(recipe.tuned), *in_full})]
    tables = {
        "version": VERSION,
        "name": recipe.name,
        "description": recipe.description,
        "method": recipe.method,
        **_values(recipe.options),
        "spacing_mm": _plain(recipe.spacing_mm),
        "parameters": {
            method: values for method in methods if (values := _own_values(recipe, method))
        },
        "region": [region_to_dict(region) for region in recipe.regions],
        "enhance": [_step_to_dict(step) for step in recipe.enhance],
        "cleanup": [_step_to_dict(step) for step in recipe.cleanup],
        "limits": limits_to_dict(recipe.limits),
    }
    return {key: value for key, value in tables.items() if value not in (None, "", [], {})}


def recipe_from_dict(tables: Mapping[str, Any]) -> Recipe:
    """Check what a user wrote. No key is ever ignored."""
    given = _table(tables, "A recipe")
    if not given:
        raise WorkbenchError("The recipe is empty.")
    check_version(given.get("version", VERSION), VERSION, "recipe")
    method = METHODS[given.get("method", Recipe.method)]
    for key in given:
        if key in method.parameters.model_fields and key not in _KEYS:
            raise WorkbenchError(f"'{key}' belongs under [parameters.{method.id}].")
        if key not in _KEYS:
            raise unknown_name("recipe key", key, _KEYS)
    options = {key: value for key, value in given.items() if key in Options.model_fields}
    recipe = Recipe(
        method=method.id,
        options=Options.parse(options, "recipe"),
        regions=tuple(map(region_from_dict, _list(given, "region"))),
        enhance=tuple(_step(table, "enhance", ENHANCEMENTS) for table in _list(given, "enhance")),
        cleanup=tuple(_step(table, "cleanup", CLEANUPS) for table in _list(given, "cleanup")),
        spacing_mm=spacing_from(given.get("spacing_mm")),
        limits=_limits(_table(given.get("limits", {}), "[limits]")),
        name=_words(given, "name"),
        description=_words(given, "description"),
    )
    return _tuned(recipe, _table(given.get("parameters", {}), "[parameters]"))


def check_version(version: Any, newest: int, kind: str) -> int:
    """The version as a number. Refuses a file that this release cannot be sure to understand."""
    digits = str(version).strip().removesuffix(".0")
    if not digits.isdecimal() or len(digits) > 9 or int(digits) < 1:
        raise WorkbenchError(f"version = {version!r} is not allowed: it must be 1 or more.")
    if int(digits) > newest:
        raise WorkbenchError(
            f"The {kind} is from a newer version of the program: its format is version {digits}, "
            f"and this release reads up to version {newest}."
        )
    return int(digits)


def limits_to_dict(limits: Limits) -> dict[str, Any]:
    rules = [
        {key: value for key, value in _values(rule).items() if value != ""} for rule in limits.rules
    ]
    return {
        key: value for key, value in (_values(limits) | {"rules": rules}).items() if value != []
    }


def _limits(table: dict[str, Any]) -> Limits:
    listed = enumerate(_list(table, "rules"), 1)
    rules = [
        Rule.parse(_table(one, "[[limits.rules]]"), f"rule {number}") for number, one in listed
    ]
    return Limits.parse(table | {"rules": rules}, "limits")


def region_to_dict(region: Region) -> dict[str, Any]:
    values = _values(region)
    excluded = {"exclude": True} if values.pop("exclude") else {}
    return {"shape": region.shape, **values, **excluded}


def region_from_dict(table: object) -> Region:
    values = _table(table, "[[region]]")
    shape = canonical_key(str(_take(values, "shape", "region")))
    if shape not in SHAPES:
        raise unknown_name("region shape", shape, SHAPES)
    return SHAPES[shape].parse(values, shape)


def spacing_from(value: Any) -> Spacing | None:
    """One number for square pixels, or [row, column]."""
    if value is None:
        return None
    sides = value if isinstance(value, list | tuple) else [value, value]
    try:
        row, column = (float(str(side)) for side in sides)
    except ValueError:
        row = column = math.nan
    if not (0 < row < math.inf and 0 < column < math.inf):
        raise WorkbenchError(
            f"spacing_mm = {value!r} is not allowed: it must be a number above 0, or two of them."
            + comma_hint(",".join(map(str, sides)))
        )
    return row, column


def _values(parameters: Parameters) -> dict[str, Any]:
    return {name: _plain(value) for name, value in parameters if value is not None}


def _own_values(recipe: Recipe, method: str) -> dict[str, Any]:
    values, delegated = _values(recipe.parameters(method)), recipe.delegated(method)
    return {name: value for name, value in values.items() if name not in delegated}


def _plain(value: object) -> object:
    if isinstance(value, tuple):
        return [_plain(part) for part in value]
    return float(value) if isinstance(value, float) else value  # not numpy's kind of float


def _step_to_dict(step: Step) -> dict[str, Any]:
    disabled = {} if step.enabled else {"enabled": False}
    return {"step": step.id, **disabled, **_values(step.parameters)}


def _step(table: object, key: str, catalogue: Catalogue[Any]) -> Step:
    values = _table(table, f"[[{key}]]")
    entry = catalogue[_take(values, "step", key)]
    enabled = values.pop("enabled", True)
    if not isinstance(enabled, bool):
        raise WorkbenchError(f"{entry.id}: enabled = {enabled!r} must be true or false.")
    for name in values:
        if name not in entry.parameters.model_fields:
            known = [*entry.parameters.model_fields, "enabled"]
            raise unknown_name(f"{entry.id} parameter", name, known)
    return Step(entry.id, entry.parameters.parse(values, entry.id), enabled)


def _tuned(recipe: Recipe, tables: dict[str, Any]) -> Recipe:
    for name, table in tables.items():
        if not isinstance(table, Mapping):
            example = f"[parameters.{recipe.method}]"
            raise WorkbenchError(f"'{name}' belongs under a method, as in {example}.")
        entry = METHODS[name]
        entry.parameters.parse(table, entry.id)  # here an option is as wrong as any other key
        recipe = recipe.with_values(table, entry.id)
    return recipe


def _table(value: object, owner: str) -> dict[str, Any]:
    """A copy with the keys as the code spells them."""
    if not isinstance(value, Mapping):
        raise WorkbenchError(f"{owner} must be a table of keys and values, not {value!r}.")
    table = {}
    for key, item in value.items():
        if canonical_key(key) in table:
            raise WorkbenchError(f"'{key}' is given twice.")
        table[canonical_key(key)] = item
    return table


def _list(given: dict[str, Any], key: str) -> list[object]:
    tables = given.get(key, [])
    return tables if isinstance(tables, list) else [tables]


def _take(values: dict[str, Any], key: str, owner: str) -> Any:
    if key not in values:
        if misspelt := get_close_matches(key, values, n=1, cutoff=0.7):
            raise unknown_name(f"{owner} key", misspelt[0], [key])
        raise WorkbenchError(f"Each [[{owner}]] needs the key '{key}'.")
    return values.pop(key)


def _words(given: dict[str, Any], key: str) -> str:
    value = given.get(key, "")
    if not isinstance(value, str):
        raise WorkbenchError(f"{key} = {value!r} is not allowed: it must be text in quotes.")
    return value
