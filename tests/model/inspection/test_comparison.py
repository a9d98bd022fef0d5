from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench import load_recipe
from workbench.algorithms.regions.shapes import Rectangle
from workbench.algorithms.registry import ENHANCEMENTS
from workbench.model.inspection.comparison import Comparison
from workbench.model.inspection.comparison_tables import ComparisonTable, comparison_to_dict
from workbench.model.inspection.inspection import Entry, Inspection
from workbench.model.inspection.workspace import Workspace
from workbench.model.recipe.recipe import Recipe
from workbench.model.recipe.stages import Step

FLATTEN, BOX = Step.of(ENHANCEMENTS, "flatten"), Rectangle(x=1, y=2, width=30, height=40)
PAIR = Comparison.of(Recipe("sauvola"), ["sauvola", "otsu"])


def edited(comparison, **changes):
    return comparison.with_recipe(replace(comparison.active.recipe, **changes))


def test_steps_go_to_linked_tiles_and_regions_to_all():
    three = PAIR.duplicating(0).activating(0)
    changed = edited(three, enhance=(FLATTEN,), regions=(BOX,))
    assert [bool(one.recipe.enhance) for one in changed] == [True, False, True]
    assert all(one.recipe.regions == (BOX,) for one in changed)
    own = edited(PAIR.duplicating(0), enhance=(FLATTEN,), regions=(BOX,))
    assert [bool(one.recipe.enhance) for one in own] == [False, True, False]
    assert all(one.recipe.regions == (BOX,) for one in own)


def test_titles_say_how_tiles_differ():
    copy = PAIR.duplicating(0)
    assert list(copy.titles.values()) == ["Sauvola", "Sauvola (2)", "Otsu"]
    wider = copy.with_recipe(copy.active.recipe.with_values({"window": 61}))
    assert list(wider.titles.values()) == ["Sauvola, window 32", "Sauvola, window 61", "Otsu"]
    unflattened = edited(edited(PAIR, enhance=(FLATTEN,)).duplicating(1), enhance=())
    assert unflattened.titles[unflattened.active.id] == "Otsu, no Flatten background"


def test_a_method_that_is_not_ticked_has_a_tile_only_while_it_is_active():
    looking = PAIR.choosing("kapur")
    assert len(looking) == 3 and looking.ticked == ("sauvola", "otsu")
    assert looking.activating(0) == PAIR
    assert looking.duplicating(looking.active.id).ticked == ("sauvola", "otsu", "kapur")


def test_a_preset_leaves_separate_tiles_as_they_are():
    adopted = PAIR.duplicating(0).adopting(load_recipe("weld-kittler"))
    assert adopted.active.recipe == load_recipe("weld-kittler")
    assert [bool(one.recipe.enhance) for one in adopted] == [True, False, True, True]


@pytest.mark.parametrize("with_step", [True, False])
def test_reset_goes_back_to_the_presets_values(with_step):
    preset = load_recipe("contamination").with_values({"skip_lettering": True})
    workspace = Workspace(Inspection(Comparison.of(preset)))
    if not with_step:
        workspace.change_recipe("remove step", enhance=())
    workspace.set_values({"border": 9, "seed": 3})
    workspace.reset_parameters()
    assert (workspace.recipe.parameters().border, workspace.recipe.parameters().seed) == (2, 7.5)
    assert workspace.recipe.steps[-1].parameters.skip_lettering


def test_a_typed_threshold_cuts_the_picture_that_was_shown():
    workspace = Workspace(Inspection(Comparison.of(Recipe("noise-hysteresis"))))
    workspace.set_manual(3)
    assert workspace.recipe.method == "manual" and workspace.recipe.measure


METHOD = st.sampled_from(["otsu", "kapur", "sauvola"])
COMMANDS = st.one_of(
    st.builds(lambda method: lambda c, id: c.choosing(method), METHOD),
    st.builds(lambda method: lambda c, id: c.keeping(method), METHOD),
    st.builds(lambda methods: lambda c, id: c.ticking(methods), st.lists(METHOD)),
    st.builds(lambda method: lambda c, id: edited(c, method=method), METHOD),
    st.builds(lambda method: lambda c, id: c.adopting(Recipe(method)), METHOD),
    st.builds(lambda name: lambda c, id: c.renaming(id, name), st.sampled_from(["", "a", " a"])),
    st.sampled_from([Comparison.activating, Comparison.duplicating, Comparison.closing]),
    st.just(lambda c, id: edited(c, enhance=(FLATTEN,), regions=(BOX,))),
)


@given(st.lists(st.tuples(COMMANDS, st.integers(0, 9)), max_size=12))
def test_any_commands_leave_tiles_that_are_distinct_and_can_be_stored(commands):
    comparison = PAIR
    for command, at in commands:
        comparison = command(comparison, comparison.ids[at % len(comparison)])
        linked = [one.recipe for one in comparison if one.linked]
        assert len({one.method for one in linked}) == len(linked)
        assert len({one.with_method("otsu") for one in linked}) <= 1
        assert len(set(comparison.ids)) == len(set(comparison.titles.values())) == len(comparison)
    stored = ComparisonTable.model_validate(comparison_to_dict(comparison))
    assert stored.comparison() == comparison


def test_unticking_closes_that_methods_tile_and_leaves_a_copy():
    left = PAIR.duplicating(1).ticking(["sauvola"])
    assert [(one.recipe.method, one.linked) for one in left] == [("sauvola", True), ("otsu", False)]


def test_an_image_keeps_its_own_region_and_one_without_takes_the_latest():
    other = Rectangle(x=50, y=2, width=30, height=40)
    inspection = Inspection(PAIR, entries=tuple(Entry(sample=name) for name in "abc")).showing(1)
    for index, region in ((2, BOX), (0, other)):
        inspection = inspection.with_recipe(replace(inspection.recipe, regions=(region,)))
        inspection = inspection.showing(index)
    assert inspection.recipe.regions == (other,)
    assert inspection.showing(1).recipe.regions == (BOX,)
