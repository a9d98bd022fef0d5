"""Acceptance rules, against a slow and literal reading of them."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench import WorkbenchError
from workbench.algorithms.image.bit_depth import make_plane
from workbench.algorithms.measure.indications import measure
from workbench.algorithms.measure.limits import Limits, check_limits
from workbench.algorithms.measure.rules import Rule
from workbench.algorithms.regions.weld import Weld

HEIGHT, WIDTH, PIXEL = 14, 120, 0.5
SIDES = (0, 0.5), (1, 0.5), (0.5, 0), (0.5, 1)


def checked(mask, *rules, spacing=(PIXEL, PIXEL), thickness=None, **more):
    found = measure(mask, make_plane(mask), spacing)
    limits = Limits(rules=rules, thickness=thickness)
    return found, check_limits(limits, found, np.ones(len(found), bool), **more)


def literal(rule, found, kinds, thickness):
    """Every pair of points is measured, and the stretch is tried at every quarter of a pixel."""
    labels = found.label_image()
    pixels = [np.argwhere(labels == row + 1).tolist() for row in range(len(found))]
    rims = [
        {((y + a) * PIXEL, (x + b) * PIXEL) for y, x in own for a, b in SIDES} for own in pixels
    ]

    def length(rows):
        return max(math.dist(*two) for two in combinations({p for r in rows for p in rims[r]}, 2))

    def is_close(one, other):
        gap = min(math.dist(p, q) for p in rims[one] for q in rims[other])
        sizes = length([one]), length([other])
        return gap < rule.join * (min(sizes) if rule.join_by == "smaller" else max(sizes))

    groups = []
    for row in range(len(found)):
        shape = "linear" if found.linear[row] else "rounded"
        if rule.applies_to in ("all", shape, kinds[row]) and length([row]) >= (
            rule.ignore_below or 0
        ):
            near = [one for one in groups if rule.join and any(is_close(row, o) for o in one)]
            groups = [one for one in groups if one not in near] + [
                [row, *(r for g in near for r in g)]
            ]
    if rule.measure == "length":
        return max(map(length, groups), default=0)
    within = min(rule.within or WIDTH * PIXEL, (rule.within_t or math.inf) * thickness)
    columns = [[x for row in group for _, x in pixels[row]] for group in groups]
    items = [
        (min(c) * PIXEL, (max(c) + 1) * PIXEL, length(g))
        for c, g in zip(columns, groups, strict=True)
    ]

    def held(left):
        if rule.measure == "count":
            return sum(left <= (a + b) / 2 <= left + within for a, b, _ in items)
        if rule.measure == "sum":
            return sum(
                max(min(b, left + within) - max(a, left), 0) / (b - a) * s for a, b, s in items
            )
        marked = sum(left <= x * PIXEL < left + within for own in columns for x in own)
        return 100 * marked * PIXEL / (HEIGHT * within)

    return max(map(held, np.arange(0, WIDTH * PIXEL - within + 0.01, PIXEL / 4)))


@st.composite
def rules(draw):
    kind = draw(st.sampled_from(["length", "sum", "count", "area_share"]))
    stretches = [{}, {"within": 12}, {"within_t": 2}, {"within": 5, "within_t": 3}]
    return Rule(
        measure=kind,
        applies_to=draw(st.sampled_from(["all", "rounded", "linear", "pore"])),
        ignore_below=draw(st.sampled_from([None, 1.6])),
        join=draw(st.sampled_from([None, 0.71, 2.13])),
        join_by=draw(st.sampled_from(["smaller", "longer"])),
        limit=draw(st.sampled_from([0, 2.01, 6.01])),
        **({} if kind == "length" else draw(st.sampled_from(stretches))),
    )


@settings(max_examples=80)
@given(rules(), st.integers(0, 10**6))
def test_a_rule_gives_what_a_literal_reading_gives(rule, seed):
    random, mask = np.random.default_rng(seed), np.zeros((HEIGHT, WIDTH), bool)
    for x, y, width, height in random.integers((0, 0, 1, 1), (WIDTH, HEIGHT, 8, 3), (12, 4)):
        mask[y : y + height, x : x + width] = True
    kinds = dict(enumerate(random.choice(["pore", "slag"], 12)))
    found, check = checked(mask, rule, thickness=4, kinds=kinds)
    expected = literal(rule, found, kinds, 4)
    assert check.greatest["Rule 1"] == pytest.approx(expected)
    assert ("Rule 1" in check.stretches) == bool(check.breaches) == (expected > rule.limit)


@pytest.fixture
def pores():
    """Three of 2 mm close together, and one far off."""
    mask = np.zeros((HEIGHT, WIDTH), bool)
    for left in (20, 26, 32, 100):
        mask[5:8, left : left + 4] = True
    return mask


def test_a_breach_names_its_rule_value_limit_and_place(pores):
    rule = Rule(name="Porosity", measure="sum", within_t=1, limit_t=0.5, limit=8)
    check = checked(pores, rule, thickness=10)[1]
    assert check.breaches["Porosity"] == (
        "Porosity: the sum of lengths is 6.71 mm, and the limit 5 mm, "
        "at 10.0 to 18.0 mm along the weld."
    )
    assert check.stretches["Porosity"] == (5, 20, 8, 36)
    assert check.exceeding["Porosity"].tolist() == [True, True, True, False]
    assert checked(pores, rule, thickness=14)[1].assessment == "within limits"
    assert "limit 8 mm" in checked(pores, rule, thickness=60)[1].breaches["Porosity"]


def test_a_stretch_follows_the_welds_centre_line(pores):
    there_and_back = np.array([[0, 6], [23, 6], [23, 200], [29, 200], [29, 6], [120, 6]], float)
    rule = Rule(measure="count", within=10, limit=2)
    assert checked(pores, rule)[1].breaches
    assert not checked(pores, rule, weld=Weld(np.array([there_and_back] * 2)))[1].breaches


@pytest.mark.parametrize(
    ("rule", "given", "cause"),
    [
        (Rule(limit=50), {"spacing": None}, "no calibration"),
        (Rule(limit_t=50), {}, "no wall thickness"),
        (Rule(applies_to="100", limit=0), {"kinds": {0: "slag"}}, "3 indications are of no type"),
    ],
)
def test_a_rule_that_cannot_be_applied_says_so_and_never_passes(pores, rule, given, cause):
    check = checked(pores, rule, **given)[1]
    assert check.assessment == "not assessed" and cause in check.breaches["Rule 1"]


@pytest.mark.parametrize("name", ["100", "Crack", "100 crack"])
def test_a_type_goes_by_its_number_or_its_words(pores, name):
    check = checked(pores, Rule(applies_to=name, limit=0), kinds={3: "100 crack"})[1]
    assert check.assessment == "over limits" and check.exceeding["Rule 1"].sum() == 1


def test_two_rules_of_one_name_both_count(pores):
    check = checked(pores, Rule(name="length", limit=1), Rule(name="length", limit=9))[1]
    assert (len(check.greatest), len(check.breaches)) == (2, 1)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({}, "needs a limit"),
        ({"measure": "count", "limit_t": 1}, "cannot be a multiple"),
        ({"limit": 1, "within": 100}, "not taken within a stretch"),
        ({"limt": 1}, "Did you mean 'limit'"),
    ],
)
def test_a_senseless_rule_is_refused(values, cause):
    with pytest.raises(WorkbenchError, match=cause):
        Rule.parse(values, "rule")
