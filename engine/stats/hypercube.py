"""Space-filling designs."""

import numpy as np

_SWAPS_PER_POINT = 8
_MOST_SWAPS = 2_000


def maximin_hypercube(points: int, inputs: int, generator: np.random.Generator) -> np.ndarray:
    """By (point, input), in the unit cube: one point at the centre of each of an input's cells.

    Swaps within a column are kept where they lower the sum of distance^-16, which stands for the
    least distance between two points, but also sees the next least.
    """
    cells = np.column_stack([generator.permutation(points) for _ in range(inputs)]).astype(float)

    def crowding(point: int) -> np.ndarray:
        squares = ((cells - cells[point]) ** 2).sum(axis=1)
        squares[point] = np.inf
        return squares**-8

    if inputs > 1 and points > 2:
        pairs = np.array([crowding(point) for point in range(points)])
        for _ in range(min(_SWAPS_PER_POINT * points, _MOST_SWAPS)):
            worst = generator.choice(np.argsort(pairs.sum(axis=1))[-3:])
            both = [worst, (worst + generator.integers(1, points)) % points]
            column = generator.integers(inputs)
            cells[both, column] = cells[both[::-1], column]
            rows = np.array([crowding(point) for point in both])
            if rows.sum() < pairs[both].sum():
                pairs[both], pairs[:, both] = rows, rows.T
            else:
                cells[both, column] = cells[both[::-1], column]
    return (cells + 0.5) / points
