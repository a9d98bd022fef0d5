"""The loop that walks round a shape along the edges of its pixels."""

from workbench.algorithms.arrays import Integers, Mask
from workbench.algorithms.compiling import kernel


@kernel
def walk_outlines(padded: Mask, walked: Mask, corners: Integers, ends: Integers) -> int:
    """Write each ring's corners (x, y) and the index after its last; return how many rings."""
    count = rings = 0
    for row in range(1, padded.shape[0]):
        for column in range(1, padded.shape[1]):
            if walked[row, column] or not padded[row, column] or padded[row - 1, column]:
                continue
            x, y, dx, dy = column, row, 1, 0  # the shape is always on the right
            while True:
                if dx == 1:
                    walked[y, x] = True
                x, y = x + dx, y + dy
                left = padded[y + (dy - dx - 1) // 2, x + (dx + dy - 1) // 2]
                right = padded[y + (dy + dx - 1) // 2, x + (dx - dy - 1) // 2]
                if left or not right:  # turning left first keeps diagonal neighbours together
                    dx, dy = (dy, -dx) if left else (-dy, dx)
                    corners[count, 0], corners[count, 1] = x - 1, y - 1
                    count += 1
                if x == column and y == row and dx == 1:
                    break
            ends[rings] = count
            rings += 1
    return rings
