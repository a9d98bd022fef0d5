"""Writes methods.md from the registries: python -m docs.make_reference"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from workbench.algorithms.methods.global_cut import Automatic
from workbench.algorithms.parameters import Description
from workbench.algorithms.registry import CLEANUPS, ENHANCEMENTS, METHODS, Entry, Method
from workbench.model.recipe.stages import Options

PAGE = Path(__file__).with_name("methods.md")

INTRODUCTION = """\
# Methods and steps

<!-- Generated from the registries by `python -m docs.make_reference`. Edit those instead. -->

Name a method by its id, and set its parameters with `--set NAME=VALUE`, in a recipe, or as keywords
of `workbench.segment`. [Enhancement steps](#enhancement-steps) run before it and
[clean-up steps](#clean-up-steps) after. [papers.md](papers.md) compares the global methods with
their papers and with Fiji."""

GLOBAL_METHODS = """\
## How global methods read the histogram

A threshold t puts `v <= t` in the dark class and `v > t` in the bright one. In the formulas h is a
bin's count, p its share of the pixels, and w a class's share. Of equally good thresholds the lowest
wins. An image with as many grey levels as classes is cut between them; one with fewer has no
threshold.

Unless `bins` is set:

- Otsu, clustering, metric, Kittler, mean, percentile and moments read every grey level. A
  floating-point image of over 262,144 pixels is first counted in about 200,000 fine bins.
- ImageJ default, IsoData, Li and iterative minimum error have a bin for each whole level of the
  occupied range, up to 65,536.
- Valley emphasis, Rosin and curvature have up to 256 bins over the occupied range. Levels that
  stretched or shifted data cannot take get no bin.
- The other histogram methods and co-occurrence have a bin for each level if 256 suffice, as in
  Fiji. Otherwise they bin as valley emphasis does.

When levels share bins, a few pixels far beyond all others share an end bin, so a hot pixel does not
squeeze the rest.

### Sound parts

On a histogram with one peak, the formulas of valley emphasis and Kittler may pick either rim, or
split the peak. So they choose only among these cuts:

- Those between two peaks. A peak on the sound side with under 4 % of the pixels is taken for
  specks, and the pile that clipping leaves in an end bin is no peak.
- Unless a clear valley parts two peaks, those on the defect side where the histogram has fallen to
  a thousandth of the peak, or thins out more slowly than the peak's own flank, as a shoulder or a
  tail of defects does.

If there is no such cut, the threshold lies just outside the occupied range, and nothing is
marked."""


def table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = list(headings)
    lines = ["| " + " | ".join(map(escaped, row)) + " |" for row in (head, *rows)]
    return "\n".join([lines[0], "|---" * len(head) + "|", *lines[1:]])


def escaped(text: str) -> str:
    """Formulas are plain text, whose bars and stars Markdown would take for its own."""
    return " ".join(text.split()).replace("|", r"\|").replace("*", r"\*")


def typed(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(map(typed, value))
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def allowed(field: Description) -> str:
    if field.kind == "switch":
        return "true, false"
    if field.low is not None and field.high is not None:
        extent = f"{field.low:g} to {field.high:g}"
    elif field.low is not None:
        extent = f"at least {field.low:g}"
    else:
        extent = "" if field.high is None else f"at most {field.high:g}"
    forms = {"window": "size or height,width", "interval": "low,high", "numbers": "a list, as 1,3"}
    forms["reals"] = "a number or a list"
    parts = *field.choices, forms.get(field.kind), f"{extent} {field.unit}".strip()
    return ", ".join(filter(None, parts)) or "any"


def parameters(fields: Iterable[Description]) -> Iterator[str]:
    rows = [
        (f"`{f.name}`", "not set" if f.default is None else typed(f.default), allowed(f), f.help)
        for f in fields
    ]
    if rows:
        yield table(("Parameter", "Default", "Values", "Meaning"), rows)


def section(entry: Entry) -> Iterator[str]:
    yield f"### {entry.id}"
    yield f"**{entry.name}.** {escaped(entry.advice)}"
    if isinstance(entry, Method):
        yield escaped(entry.formula)
    shared = Automatic.describe() if issubclass(entry.parameters, Automatic) else ()
    yield from parameters(field for field in entry.parameters.describe() if field not in shared)
    if isinstance(entry, Method):
        yield f"Source: {escaped(entry.source).rstrip('.')}.{doi_link(entry)}"


def doi_link(method: Method) -> str:
    """A method's DOI stands in its function's docstring."""
    found = re.search(r"doi:(\S*[^\s.])", method.function.__doc__ or "")
    return f" [{found[0]}](https://doi.org/{quote(found[1])})" if found else ""


def blocks() -> Iterator[str]:
    families = {name: list(members) for name, members in groupby(METHODS, lambda m: m.family)}
    yield INTRODUCTION
    yield table(
        ("Family", "Methods"),
        ((name, ", ".join(f"[{m.id}](#{m.id})" for m in own)) for name, own in families.items()),
    )
    yield "## Options of every method"
    yield from parameters(Options.describe())
    yield "Every automatic histogram or co-occurrence method also takes:"
    yield from parameters(Automatic.describe())
    yield GLOBAL_METHODS
    steps = {"Enhancement steps": ENHANCEMENTS, "Clean-up steps": CLEANUPS}
    for title, entries in (*families.items(), *steps.items()):
        yield f"## {title}" if title in steps else f"## {title} methods"
        for entry in entries:
            yield from section(entry)


def page() -> str:
    return "\n\n".join(blocks()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
