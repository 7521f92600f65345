"""OR-Library's p-median files, read with no help from OPNET."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def read_p_median(path: Path) -> tuple[NDArray[np.float64], int]:
    """The shortest distances, and the number of medians."""
    count, _, medians, *edges = map(int, path.read_text().split())
    distances = np.full((count, count), np.inf)
    np.fill_diagonal(distances, 0)
    for a, b, length in zip(edges[::3], edges[1::3], edges[2::3], strict=True):
        distances[a - 1, b - 1] = distances[b - 1, a - 1] = length
    for via in range(count):
        distances = np.minimum(distances, distances[:, via, None] + distances[via])
    return distances, medians
