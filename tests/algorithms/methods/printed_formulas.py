"""The global methods as their texts print them: slow, and sharing no code with the product.

Each takes the 256 counts of an 8-bit image. A criterion gives its value at one threshold.
"""

from collections import Counter
from itertools import pairwise
from math import exp, inf, log, log2, sqrt


def cuts(h):
    return [t for t in range(len(h)) if sum(h[: t + 1]) and sum(h[t + 1 :])]


def classes(h, *thresholds):
    """Each class's levels, weight and mean."""
    for start, end in pairwise((-1, *thresholds, len(h) - 1)):
        levels = range(start + 1, end + 1)
        count = sum(h[i] for i in levels)
        yield levels, count / sum(h), sum(i * h[i] for i in levels) / count


def otsu(h, *thresholds):
    ((_, _, overall),) = classes(h)
    return sum(w * (mean - overall) ** 2 for _, w, mean in classes(h, *thresholds))


def emphasis(h, thresholds, nearness):
    lost = sum(h[x] * nearness(x - t) for t in thresholds for x in range(len(h))) / sum(h)
    return (1 - lost) * sum(w * mean**2 for _, w, mean in classes(h, *thresholds))


def valley(h, *thresholds):
    return emphasis(h, thresholds, lambda d: d == 0)


def valley_neighborhood(h, t, length=11):
    return emphasis(h, [t], lambda d: abs(d) <= length // 2)


def valley_gaussian(h, *thresholds, sigma=6):
    return emphasis(h, thresholds, lambda d: exp(-(d**2) / (2 * sigma**2)))


def kittler(h, t):
    cost = 1
    for levels, w, mean in classes(h, t):
        if sum(h[i] > 0 for i in levels) < 2:
            return inf
        variance = sum((i - mean) ** 2 * h[i] for i in levels) / (w * sum(h))
        cost += 2 * w * log(sqrt(variance)) - 2 * w * log(w)
    return cost


def entropy(counts):
    total = sum(counts)
    return -sum(count / total * log(count / total) for count in counts if count)


def kapur(h, t):
    return entropy(h[: t + 1]) + entropy(h[t + 1 :])


def kapur_ni(h, t):
    dark, bright = h[: t + 1], h[t + 1 :]
    sums = (sum(log2(count + 1) * count for count in side) / sum(side) for side in (dark, bright))
    return log2(sum(dark) * sum(bright)) - sum(sums)


def yen(h, t):
    sides = h[: t + 1], h[t + 1 :]
    return -sum(log(sum(count**2 for count in side) / sum(side) ** 2) for side in sides)


def metric(h, t):
    return sum(h[i] * abs(i - mean) for levels, _, mean in classes(h, t) for i in levels) / sum(h)


def huang(h, t):
    occupied, doubt = [i for i, count in enumerate(h) if count], 0
    for levels, _, mean in classes(h, t):
        for i in levels:
            u = 1 / (1 + abs(i - mean) / (occupied[-1] - occupied[0]))
            doubt += h[i] * entropy([u, 1 - u])
    return doubt / sum(h)


def moments_share(h):
    """The dark share of the two-level image that keeps the moments."""
    m0, m1, m2, m3 = (sum(count * i**j for i, count in enumerate(h)) / sum(h) for j in range(4))
    cd = m0 * m2 - m1 * m1
    c0, c1 = (-m2 * m2 + m1 * m3) / cd, (-m0 * m3 + m2 * m1) / cd
    dark, bright = ((-c1 + sign * sqrt(c1**2 - 4 * c0)) / 2 for sign in (-1, 1))
    return (bright - m1) / (bright - dark)


def rosin(h):
    """For a bright tail."""
    peak, end = h.index(max(h)), max(i for i, count in enumerate(h) if count) + 1
    run, drop = end - peak, h[peak]

    def distance(i):
        return (drop * (end - i) - run * h[i]) / sqrt(run**2 + drop**2)

    return max(range(peak, end), key=distance)


def curvature(h, sigma, support):
    """The signed curvature of the smoothed histogram at every level."""
    window = {d: exp(-(d**2) / (2 * sigma**2)) for d in range(-4 * sigma, 4 * sigma + 1)}
    smooth = Counter()
    for level, count in enumerate(h):
        for d, weight in window.items():
            smooth[level + d] += count * weight / sum(window.values())
    steps = range(1, support + 1)

    def slope(t):
        return sum((smooth[t + j] - smooth[t - j]) / (2 * j) for j in steps) / support

    return [sum(slope(t + j) - slope(t - j) for j in steps) / support for t in range(len(h))]


def pairs(image, inside, down, right):
    rows, columns = image.shape
    return Counter(
        (int(image[y, x]), int(image[y + down, x + right]))
        for y in range(rows)
        for x in range(columns)
        if 0 <= y + down < rows and 0 <= x + right < columns
        if inside[y, x] and inside[y + down, x + right]
    )


def quadrant(matrix, k, first_dark, second_dark):
    wanted = first_dark, second_dark
    return [count for (i, j), count in matrix.items() if (i <= k, j <= k) == wanted]


def local_entropy(matrix, k):
    return sum(entropy(quadrant(matrix, k, dark, dark)) for dark in (True, False)) / 2


def joint_entropy(matrix, k):
    return sum(entropy(quadrant(matrix, k, dark, not dark)) for dark in (True, False)) / 2


def relative_entropy(matrix, k):
    side, total = {True: k + 1, False: 256 - k - 1}, 0
    for first in side:
        for second in side:
            if share := sum(quadrant(matrix, k, first, second)) / matrix.total():
                total += share * log(share / (side[first] * side[second]))
    return total
