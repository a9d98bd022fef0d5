"""The flags that several subcommands share, and what they come to."""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from workbench.cli.decimals import decimal, spacing_sides
from workbench.cli.output import remark
from workbench.cli.usage import UsageError, megapixel_limit
from workbench.errors import WorkbenchError, unknown_name
from workbench.lazy import lazy_imports

with lazy_imports():
    from workbench.algorithms import registry
    from workbench.algorithms.parameters import canonical_key
    from workbench.formats import reading
    from workbench.formats.image import Image
    from workbench.formats.raw import RawLayout
    from workbench.model.recipe.file import load_limits, load_recipe
    from workbench.model.recipe.recipe import Recipe, rectangle_from
    from workbench.model.recipe.stages import Options
    from workbench.model.recipe.tables import spacing_from


def path_flag(*names: str, metavar: str, help: str) -> Any:
    """typer would call an unreadable file wrong usage; the readers name the real cause."""
    return Option(*names, metavar=metavar, help=help, readable=False)


ImagePath = Annotated[Path, Argument(metavar="IMAGE", help="An image file.", readable=False)]
Inputs = Annotated[
    list[Path], Argument(metavar="INPUT...", help="Images, and folders to search.", readable=False)
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of text.")]
Frame = Annotated[int, Option(metavar="N", min=0, help="The frame of a stack, counted from 0.")]
Foreground = Annotated[
    int, Option(metavar="VALUE", min=1, max=255, help="The mask's value for a defect.")
]
InvertReference = Annotated[
    bool, Option("--invert-reference", help="References show defects black on white.")
]
Roi = Annotated[str | None, Option(metavar="X,Y,W,H", help="Look only inside this rectangle.")]
InspectionPath = Annotated[
    Path | None,
    path_flag(
        metavar="FILE",
        help="An inspection. An image that was judged there keeps its recipe, edits and verdicts.",
    ),
]
RankBy = Annotated[str, Option(metavar="MEASURE", help="The measure to rank by, such as s or iou.")]


@contextmanager
def as_usage() -> Iterator[None]:
    """Faults inside lie in the command line, and not in a file."""
    try:
        yield
    except WorkbenchError as error:
        raise UsageError(str(error)) from None


@dataclass(frozen=True)
class ReadingFlags:
    max_megapixels: Annotated[
        float | None,
        Option(metavar="N", parser=decimal, help="Refuse larger images; 500 if not given."),
    ] = None
    raw: Annotated[
        str | None, Option(metavar="WxH", help="Read a headerless dump of this width and height.")
    ] = None
    raw_type: Annotated[
        str | None, Option(metavar="TYPE", help="A dump's pixel type; uint16 if not given.")
    ] = None
    raw_byte_order: Annotated[
        str | None, Option(metavar="little|big", help="A dump's byte order; little if not given.")
    ] = None
    raw_offset: Annotated[
        int | None, Option(metavar="BYTES", help="The bytes before a dump's first pixel.")
    ] = None

    @property
    def limit(self) -> float:
        return megapixel_limit(self.max_megapixels)

    @property
    def layout(self) -> "RawLayout | None":
        rest = {"type": self.raw_type, "byte_order": self.raw_byte_order, "offset": self.raw_offset}
        given = {key: value for key, value in rest.items() if value is not None}
        if self.raw is None and not given:
            return None
        size = re.split("[x×,]", (self.raw or "").lower())
        if len(size) != 2:
            raise UsageError("A headerless dump needs its size, as in --raw 2048x1536.")
        with as_usage():
            return RawLayout.parse({"width": size[0], "height": size[1], **given}, "--raw")

    def read(self, path: Path, frame: int) -> "Image":
        try:
            image = reading.read_image(path, frame, max_megapixels=self.limit, raw=self.layout)
        except reading.UnknownFormat as error:
            raise WorkbenchError(f"{error} Give them with --raw and --raw-type.") from None
        for warning in image.warnings:
            remark(warning)
        return image


@dataclass(frozen=True)
class RecipeFlags:
    recipes: Annotated[
        list[str] | None,
        Option(
            "--recipe",
            metavar="FILE|PRESET",
            help="A recipe file, an exported mask, or a preset such as weld. Flags override it. "
            "Without one, nothing is enhanced or cleaned up.",
        ),
    ] = None
    polarity: Annotated[
        str | None, Option(metavar="dark|bright", help="The defect side; dark if not given.")
    ] = None
    roi: Roi = None
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="NAME=VALUE",
            help="A parameter or an option (see 'workbench methods'); METHOD.NAME for one method "
            "of several; limits.NAME for a limit. May be repeated.",
        ),
    ] = None
    rules: Annotated[
        Path | None, path_flag(metavar="FILE", help="Acceptance rules, in place of the recipe's.")
    ] = None
    spacing: Annotated[
        str | None,
        Option(metavar="MM[,MM]", help="Millimetres per pixel, or per row and per column."),
    ] = None

    @property
    def files(self) -> list[Path]:
        """The recipe's file, if it has one: an input, which is never overwritten."""
        return [Path(name).expanduser() for name in self.recipes or ()] + [
            *filter(None, [self.rules])
        ]

    def build(
        self, named: str | None, others: Sequence[str] = ()
    ) -> tuple["Recipe", tuple[str, ...]]:
        """The recipe, and the methods to run: those `named`, or else its own and the `others`."""
        recipe, methods = self.chosen(named, others)
        return self.applied(recipe.with_method(methods[0]), methods), methods

    def chosen(self, named: str | None, others: Sequence[str]) -> tuple["Recipe", tuple[str, ...]]:
        """Those two, before the other flags have changed the recipe."""
        names = self.recipes or []
        if len(names) > 1:
            remark(
                f"--recipe is given {len(names)} times, and only the last counts: {names[-1]}. "
                "To compare recipes, use 'compare --variant'."
            )
        recipe = load_recipe(names[-1]) if names else Recipe()
        with as_usage():
            if named is None:
                ids = [recipe.method, *others]
            elif named.strip().lower() == "all":
                ids = [entry.id for entry in registry.METHODS if entry.is_automatic]
            else:
                ids = [registry.METHODS[id].id for id in named.rstrip(", ").split(",")]
        return recipe, tuple(dict.fromkeys(ids))

    def applied(self, recipe: "Recipe", methods: Sequence[str]) -> "Recipe":
        """A recipe as the flags override it, in a run of those methods."""
        if self.rules is not None:
            recipe = replace(recipe, limits=load_limits(self.rules, recipe.limits))
        with as_usage():
            tuned = _with_settings(recipe, methods, self.settings or [])
            if tuned.parameters() != recipe.parameters() and tuned.cuts_beyond_map:
                remark("No map reaches the level that is set, so it is taken as the image's grey.")
                tuned = replace(tuned, enhance=tuned.steps_before_map)
            recipe = tuned
            if self.polarity is not None:
                recipe = recipe.with_values({"polarity": self.polarity})
            if self.roi is not None:
                excluded = [region for region in recipe.regions if region.exclude]
                recipe = replace(recipe, regions=(rectangle_from(self.roi.split(",")), *excluded))
            if self.spacing is not None:
                recipe = replace(recipe, spacing_mm=self._spacing_mm)
        return recipe

    @cached_property
    def _spacing_mm(self) -> tuple[float, float] | None:
        """Worked out once, so that a doubt is voiced once."""
        sides = spacing_sides(self.spacing or "")
        return spacing_from(sides * (1 + (len(sides) == 1)))


def _with_settings(recipe: "Recipe", methods: Sequence[str], settings: list[str]) -> "Recipe":
    """A bare name goes to every method that has it. An owner's values are checked together."""
    names = {
        id: [*registry.METHODS[id].parameters.model_fields, *Options.model_fields] for id in methods
    }
    values: dict[str, dict[str, object]] = {owner: {} for owner in (*methods, "limits")}
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not equals:
            raise WorkbenchError(f"--set takes NAME=VALUE, not '{setting}'.")
        prefix, _, name = canonical_key(key).rpartition(".")
        if prefix:
            owners = [prefix if prefix == "limits" else registry.METHODS[prefix].id]
            if owners[0] not in values:
                raise WorkbenchError(f"--set {key}: {owners[0]} is not among the methods to run.")
        elif not (owners := [id for id in methods if name in names[id]]):
            known = dict.fromkeys(name for id in methods for name in names[id])
            kind = f"{methods[0]} parameter" if len(methods) == 1 else "parameter"
            raise unknown_name(kind, key, known)
        for owner in owners:
            values[owner][name] = None if value.strip().lower() == "none" else value
    recipe = replace(recipe, limits=recipe.limits.changed(values.pop("limits"), "limits"))
    for id, own in values.items():
        recipe = recipe.with_values(own, id)
    return recipe


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of each dataclass parameter as flags of the command itself."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for parameter in inspect.signature(command).parameters.values():
        if is_dataclass(group := parameter.annotation):
            groups[parameter.name] = group
            flat += inspect.signature(groups[parameter.name]).parameters.values()
        else:
            flat.append(parameter)

    @wraps(command)
    def gather(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    signature = inspect.Signature([one.replace(kind=one.KEYWORD_ONLY) for one in flat])
    gather.__signature__ = signature  # type: ignore[attr-defined]
    gather.__annotations__ = {one.name: one.annotation for one in flat}
    return gather
