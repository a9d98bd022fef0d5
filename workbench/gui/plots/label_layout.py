"""Places labels near their markers so that none covers another."""

from collections.abc import Sequence

_GAP = 3
_LANE_COST = 45
"""One lane further down is as bad as this many pixels further aside."""


def place_labels(
    wishes: Sequence[tuple[float, float]], room: tuple[float, float], lanes: int
) -> list[tuple[float, int] | None]:
    """The left edge and the lane for each (x, width), the first getting the best place.

    None where no lane has room left.
    """
    free: list[list[tuple[float, float]]] = [[room] for _ in range(lanes)]
    places: list[tuple[float, int] | None] = []
    for x, width in wishes:
        options = [
            (abs(left + width / 2 - x) + lane * _LANE_COST, lane, left, (start, stop))
            for lane, gaps in enumerate(free)
            for start, stop in gaps
            if stop - start >= width
            for left in [min(max(x - width / 2, start), stop - width)]
        ]
        if not options:
            places.append(None)
            continue
        _, lane, left, gap = min(options)
        free[lane].remove(gap)
        free[lane] += [(gap[0], left - _GAP), (left + width + _GAP, gap[1])]
        places.append((left, lane))
    return places
