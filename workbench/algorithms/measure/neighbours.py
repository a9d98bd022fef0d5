"""Indications that lie so close that a rule counts them as one."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.measure.indications import Indications
from workbench.lazy import lazy_imports

with lazy_imports():
    from scipy.cluster.hierarchy import DisjointSet
    from scipy.spatial import ConvexHull, KDTree
    from scipy.spatial.distance import pdist


def join_neighbours(
    found: Indications, rows: Integers, factor: float, by_longer: bool
) -> tuple[Integers, Floats]:
    """The group of each of `rows`, from 0, and each group's greatest length."""

    @cache
    def rim(row: int) -> Floats:
        return _rim(found, row)

    groups = DisjointSet(rows.tolist())
    for longer, smaller in _candidates(found, rows, factor):
        reach = factor * found.length[longer if by_longer else smaller]
        if groups.connected(longer, smaller) or _box_gap(found, longer, smaller) >= reach:
            continue
        if KDTree(rim(longer)).query(rim(smaller))[0].min() < reach:
            groups.merge(longer, smaller)
    group_of, lengths = np.zeros(len(found), int), []
    for number, members in enumerate(map(sorted, groups.subsets())):
        group_of[members] = number
        if len(members) == 1:
            lengths.append(found.length[members[0]])
        else:
            points = np.vstack([rim(row) for row in members])
            lengths.append(pdist(points[ConvexHull(points).vertices]).max())
    return group_of[rows], np.array(lengths, float)


def _candidates(found: Indications, rows: Integers, factor: float) -> Iterator[tuple[int, int]]:
    """The pairs whose centres are near enough, the longer first."""
    centres = np.column_stack(found.position)[rows]
    tree = KDTree(centres)
    for centre, row in zip(centres, rows.tolist(), strict=True):
        checkpoint()
        near = rows[tree.query_ball_point(centre, (factor + 2) * found.length[row])]
        yield from (
            (row, other) for other in near[found.length[near] <= found.length[row]].tolist()
        )


def _box_gap(found: Indications, one: int, other: int) -> float:
    first, second = found.boxes[one], found.boxes[other]
    apart = np.maximum(first[:2] - second[2:], second[:2] - first[2:]).clip(0)
    return float(np.hypot(*(apart * (found.spacing or (1, 1)))))


def _rim(found: Indications, row: int) -> Floats:
    """The midpoints of its pixels' outer edges, over which its length is measured too."""
    own = found.mask_of(row)
    across = np.argwhere(np.diff(own, axis=0, prepend=False, append=False)) + np.array([0, 0.5])
    upright = np.argwhere(np.diff(own, axis=1, prepend=False, append=False)) + np.array([0.5, 0])
    points = np.vstack([across, upright]) + found.boxes[row, :2]
    return np.asarray(points * (found.spacing or (1, 1)))
