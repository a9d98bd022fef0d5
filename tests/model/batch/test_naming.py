from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.model.batch.naming import assign_names, frame_name
from workbench.model.batch.sources import Source, folded


def sources(paths):
    """The first folder of each path is the one that the user named."""
    return [Source(Path("/", path), path.count("/") - 1) for path in paths]


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        ("in/a.png in/x/a.png in/b.1.tif", "a x/a b.1"),
        ("in/a.png in/A.tif in/b.png", "a_png A_tif b"),
        ("one/a.png two/a.png", "one/a two/a"),
        ("in/1.2.840.7 in/1.2.840.8", "1.2.840.7 1.2.840.8"),
        ("in/a.tif in/a.frame-0001.png", "a a.frame-0001_png"),
        ("in/a.png in/A.png", "a_png_1 A_png_2"),
    ],
)
def test_names_are_as_plain_as_they_can_be(paths, names):
    assert assign_names(sources(paths.split()), {}) == names.split()


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["p/", "q/", "p/q/", "q/p/"]),
            st.sampled_from(["a", "A", "a_png", "a_png_1", "a.frame-0001", "é", "e\u0301"]),
            st.sampled_from(["", ".png", ".PNG", ".tif"]),
        ).map("".join),
        unique=True,
    )
)
def test_no_two_outputs_share_a_name_on_any_file_system(paths):
    names = assign_names(sources(paths), {})
    outputs = [folded(frame_name(name, 1, frames)) for name in names for frames in (1, 2)]
    assert len(set(outputs)) == 2 * len(paths)
