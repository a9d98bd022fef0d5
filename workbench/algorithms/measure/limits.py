"""The operator's own limits on indications."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import Field

from workbench.algorithms.arrays import Mask
from workbench.algorithms.measure.applying import Outcome, Subject, apply_rule
from workbench.algorithms.measure.indications import Indications
from workbench.algorithms.measure.rules import MEASURES, Rule
from workbench.algorithms.parameters import Parameters, parameter
from workbench.algorithms.regions.weld import Weld


class PlainLimits(Parameters):
    """Sizes are in millimetres where the image is calibrated, and in pixels otherwise."""

    length: float | None = parameter(None, "Greatest length of any indication", low=0)
    rounded_length: float | None = parameter(
        None, "Greatest dimension of a rounded indication, in any direction", low=0
    )
    diameter: float | None = parameter(
        None, "Greatest diameter of the disc with the area of a rounded indication", low=0
    )
    count: int | None = parameter(None, "Greatest number of indications", low=0)
    area_share: float | None = parameter(
        None, "Greatest share of area marked within the span", low=0, high=100, unit="%"
    )
    span: float | None = parameter(
        None, "Length of weld over which the share is taken; all of it if not set", low=0
    )


class Limits(PlainLimits):
    thickness: float | None = Field(default=None, gt=0)
    """Of the wall, in millimetres: the rules' t."""
    rules: tuple[Rule, ...] = ()

    @property
    def any_set(self) -> bool:
        return bool(self.rules or self.plain_rules())

    def plain_rules(self) -> dict[str, Rule]:
        """The plain limits that are set, by their fields' names."""
        forms: dict[str, dict[str, Any]] = {
            "length": {},
            "rounded_length": {"applies_to": "rounded"},
            "diameter": {"applies_to": "rounded", "measure": "diameter"},
            "count": {"measure": "count"},
            "area_share": {"measure": "area_share", "within": self.span or None},
        }
        limits = ((name, form, getattr(self, name)) for name, form in forms.items())
        return {
            name: Rule(limit=limit, **form) for name, form, limit in limits if limit is not None
        }

    def titled_rules(self) -> dict[str, Rule]:
        """By titles that differ from each other's, and from the plain limits' names."""
        titled: dict[str, Rule] = {}
        for number, rule in enumerate(self.rules, 1):
            title = rule.name or f"Rule {number}"
            while title in titled or title.replace(" ", "_") in PlainLimits.model_fields:
                title += f" (rule {number})"
            titled[title] = rule
        return titled


@dataclass(frozen=True, eq=False)
class Check:
    """What exceeds the limits. A plain limit goes by its field's name, and a rule by its title."""

    exceeding: dict[str, Mask] = field(default_factory=dict)
    """Which indications exceed each, by its name in words. None alone exceeds the plain count."""
    greatest: dict[str, float] = field(default_factory=dict)
    """The greatest value found for each; NaN for a rule that could not be applied at all."""
    breaches: dict[str, str] = field(default_factory=dict)
    """A sentence for each that does not pass."""
    undecided: set[str] = field(default_factory=set)
    """Those of the breaches that are rules which cannot be applied."""
    stretches: dict[str, tuple[int, int, int, int]] = field(default_factory=dict)
    """Top, left, bottom and right of where each broken rule is worst."""

    @property
    def assessment(self) -> str:
        if self.breaches.keys() - self.undecided:
            return "over limits"
        return "not assessed" if self.undecided else "within limits" if self.greatest else ""


def check_limits(
    limits: Limits,
    indications: Indications,
    kept: Mask,
    inside: Mask | None = None,
    weld: Weld | None = None,
    kinds: Mapping[int, str] | None = None,
) -> Check:
    """Hold the `kept` indications against the limits. `inside` is the weld, if not the image."""
    check, subject = Check(), Subject(indications, kept, inside, weld, kinds or {})
    for name, rule in limits.plain_rules().items():
        outcome = apply_rule(rule, subject, None)
        check.greatest[name] = outcome.value
        if name != "count":
            check.exceeding[name.replace("_", " ")] = outcome.over
        if outcome.over.any():
            check.breaches[name] = _plain_breach(rule, outcome, indications.unit)
    for title, rule in limits.titled_rules().items():
        check.greatest[title] = math.nan
        if not (lack := rule.lacks(indications.spacing is not None, limits.thickness)):
            outcome = apply_rule(rule, subject, limits.thickness)
            check.greatest[title], check.exceeding[title] = outcome.value, outcome.over
            if outcome.over.any():
                boxes = indications.boxes[outcome.worst]
                corners = *boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist()
                check.stretches[title] = corners
                check.breaches[title] = f"{title}: {_breach(rule, outcome, subject)}"
                continue
            lack = f"{_counted(outcome.untyped, 'indication')} of no type yet" * bool(
                outcome.untyped
            )
        if lack:
            check.undecided.add(title)
            check.breaches[title] = f"{title} cannot be applied: {lack}."
    return check


def _plain_breach(rule: Rule, outcome: Outcome, unit: str) -> str:
    count, limit = int(outcome.over.sum()), outcome.limit
    value = _beyond(outcome.value, limit)
    if rule.measure == "count":
        return f"{_counted(count, 'indication')} listed; the limit is {limit:,.0f}."
    if rule.measure == "area_share":
        where = f"within {rule.within:g} {unit} of weld" if rule.within else "in all"
        return f"{value} % of the area is marked {where}; the limit is {limit:g} %."
    kind = "indication" if rule.applies_to == "all" else "rounded indication"
    more = "longer" if rule.measure == "length" else "wider"
    return f"{_counted(count, kind)} {more} than {limit:g} {unit}, up to {value} {unit}."


def _breach(rule: Rule, outcome: Outcome, subject: Subject) -> str:
    starts, stops = (ends[outcome.worst] for ends in subject.extents)
    return (
        f"the {MEASURES[rule.measure]} is {_beyond(outcome.value, outcome.limit)}{rule.unit}, "
        f"and the limit {outcome.limit:g}{rule.unit}, "
        f"at {starts.min():.1f} to {stops.max():.1f} {subject.found.unit} along the weld."
    )


def _counted(count: int, noun: str) -> str:
    return f"1 {noun} is" if count == 1 else f"{count:,} {noun}s are"


def _beyond(value: float, limit: float) -> str:
    """A value with enough digits to be seen to exceed the limit."""
    digits = next((n for n in range(3, 12) if float(f"{value:.{n}g}") > limit), 12)
    return f"{value:.{max(digits, len(str(int(value))))}g}"
