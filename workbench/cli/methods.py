"""`workbench methods`, made from the registry."""

from dataclasses import asdict
from itertools import groupby
from typing import Annotated

from typer import Argument

from workbench.cli.flags import Json, as_usage
from workbench.cli.output import print_json, print_pairs, say
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.algorithms import registry
    from workbench.algorithms.parameters import Description, Parameters
    from workbench.algorithms.registry import Method
    from workbench.model.recipe import stages
    from workbench.model.recipe.file import load_recipe, preset_names


def methods(
    id: Annotated[
        str | None, Argument(metavar="[ID]", help="A method to describe in full.")
    ] = None,
    json: Json = False,
) -> None:
    """List the methods and presets, or describe one method."""
    with as_usage():
        entries = list(registry.METHODS) if id is None else [registry.METHODS[id]]
    if json:
        print_json([_facts(entry) for entry in entries])
    elif id is None:
        _list(entries)
    else:
        _describe(entries[0])


def _facts(entry: "Method") -> dict[str, object]:
    keys = "id", "name", "family", "advice", "formula", "source"
    parameters = [asdict(field) for field in entry.parameters.describe()]
    return {key: getattr(entry, key) for key in keys} | {"parameters": parameters}


def _list(entries: list["Method"]) -> None:
    width = max(len(entry.id) for entry in entries)
    for family, members in groupby(entries, lambda entry: entry.family):
        say(family)
        print_pairs([(entry.id.ljust(width), entry.advice) for entry in members], indent=2)
        say()
    say("Presets, for --recipe")
    presets = [(name.ljust(width), load_recipe(name).description) for name in preset_names()]
    print_pairs(presets, indent=2)
    say()
    say("'workbench methods ID' gives a method's parameters, formula and source.")


def _describe(entry: "Method") -> None:
    say(f"{entry.name} ({entry.id})")
    say(entry.advice)
    say()
    print_pairs([("Formula", entry.formula), ("Source", entry.source)])
    _print_settings("Parameters, for --set", entry.parameters)
    _print_settings("Options of every method, for --set", stages.Options)


def _print_settings(heading: str, owner: type["Parameters"]) -> None:
    if fields := owner.describe():
        say()
        say(heading)
        print_pairs([(f"{f.name}={_typed(f.default)}", _explained(f)) for f in fields], indent=2)


def _typed(value: object) -> str:
    return ",".join(map(_typed, value)) if isinstance(value, tuple) else str(value).lower()


def _explained(field: "Description") -> str:
    bounds = {"from": field.low, "up to": field.high}
    words = [f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None]
    allowed = ", ".join(field.choices) or " ".join([*words, field.unit]).strip()
    return f"{field.help} ({allowed})" if allowed else field.help
