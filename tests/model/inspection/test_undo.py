from workbench.model.inspection.undo import History


def test_undo_and_redo_walk_through_the_states():
    history = History(0)
    history.record(1, "one")
    history.record(2, "two")
    history.undo()
    assert (history.present, history.undo_label, history.redo_label) == (1, "one", "two")
    history.redo()
    history.redo()
    assert history.present == 2


def test_a_new_change_drops_what_was_undone():
    history = History(0)
    history.record(1, "one")
    history.undo()
    history.record(5, "five")
    assert history.redo_label is None


def test_one_drag_is_one_step_and_the_next_is_another():
    history = History(0)
    for drag in ((1, 2, 3), (4, 5)):
        for state in drag:
            history.record(state, "drag", gesture="slider")
        history.end_gesture()
    history.undo()
    assert history.present == 3
    history.undo()
    assert (history.present, history.undo_label) == (0, None)


def test_a_drag_that_ends_where_it_began_is_no_step():
    history = History(0)
    for state in (1, 0):
        history.record(state, "drag", gesture="slider")
    history.end_gesture()
    assert history.undo_label is None
