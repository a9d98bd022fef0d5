"""The exact search for the best division of a histogram into several classes."""

from itertools import pairwise

import numpy as np

from workbench.algorithms.arrays import Floats, Integers
from workbench.algorithms.cancellation import checkpoint
from workbench.algorithms.histogram.class_statistics import ClassStatistics
from workbench.algorithms.histogram.kernels.multilevel_search import prepend_class

_BOUNDS = 4


class MultilevelSearch:
    """Divisions of occupied levels. A division is the first level of each class but the first."""

    def __init__(self, stats: ClassStatistics, classes: int) -> None:
        self._classes, self._size = classes, len(stats.counts)
        centred = stats.counts * (stats.levels - stats.mean)
        self._shares = np.concatenate([[0], stats.counts.cumsum()]) / stats.total
        self._sums = np.concatenate([[0], centred.cumsum()]) / stats.total

    def greatest_variance(self) -> tuple[int, ...]:
        """The division with the greatest between-class variance."""
        return self._solve(np.zeros((self._classes - 1, self._size + 1)))[0]

    def greatest_product(self, offset: float, losses: Floats) -> tuple[int, ...] | None:
        """The division that maximises (1 - its losses) x (`offset` + between-class variance).

        `losses[k, i]` is what cut `k` costs just before level `i`. None if no weight is positive.

        A product has no dynamic programme, but for any price c, W F <= (F + c W)^2 / 4c, and that
        sum has one. It bounds every branch of the search, tightly where c is near F / W.
        """

        def factors(division: tuple[int, ...]) -> tuple[float, float]:
            gains = (self._gain(*ends) for ends in pairwise((0, *division, self._size)))
            lost = sum(losses[cut, level] for cut, level in enumerate(division))
            return float(1 - lost), offset + float(sum(gains))

        best = self._solve(losses * 1e9 * (offset + 1))[0]
        weight, moment = factors(best)
        if weight <= 0:
            return None
        highest = weight * moment
        bounds: dict[float, list[Floats]] = {}
        while len(bounds) < _BOUNDS and (price := moment / max(weight, 1e-9)) not in bounds:
            division, bounds[price] = self._solve(losses * price)
            weight, moment = factors(division)
            if weight * moment > highest:
                highest, best = weight * moment, division

        def search(division: tuple[int, ...], weight: float, moment: float) -> None:
            nonlocal highest, best
            checkpoint()
            cut, start = len(division), division[-1] if division else 0
            ends = np.arange(start + 1, self._size - self._classes + cut + 2)
            weights, moments = weight - losses[cut, ends], moment + self._gain(start, ends)
            last = cut == self._classes - 2
            if last:
                hopes = weights * (moments + self._gain(ends, self._size))
            else:
                sums = ((moments + rest[cut][ends] + c * weights, c) for c, rest in bounds.items())
                hopes = np.min([total * abs(total) / (4 * c) for total, c in sums], axis=0)
            for index in np.argsort(-hopes, kind="stable"):
                if not hopes[index] > highest * (1 + 1e-14):
                    return
                if last:
                    highest, best = float(hopes[index]), (*division, int(ends[index]))
                else:
                    search((*division, int(ends[index])), weights[index], moments[index])

        search((), 1.0, offset)
        return best

    def _gain(self, start: int | Integers, end: int | Integers) -> Floats:
        """A class's part of the between-class variance."""
        moment = self._sums[end] - self._sums[start]
        return np.asarray(moment * moment / (self._shares[end] - self._shares[start]))

    def _solve(self, costs: Floats) -> tuple[tuple[int, ...], list[Floats]]:
        """The division with most variance less `costs`, and the most to gain after each cut."""
        size = self._size
        rests = [np.append(self._gain(np.arange(size), size), -np.inf)]
        choices: list[Integers] = []
        for cut in range(self._classes - 2, 0, -1):
            checkpoint()
            best, ends = np.full(size + 1, -np.inf), np.zeros(size + 1, np.int64)
            stop = size - len(rests)
            prepend_class(self._shares, self._sums, rests[0] - costs[cut], stop, best, ends)
            rests.insert(0, best)
            choices.insert(0, ends)
        totals = self._gain(0, np.arange(1, size + 1)) + (rests[0] - costs[0])[1:]
        division = [int(totals.argmax()) + 1]
        for choice in choices:
            division.append(int(choice[division[-1]]))
        return tuple(division), rests
