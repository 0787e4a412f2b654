"""A binary heap of jobs, lightest first. Equal weights go in the order of the jobs table."""

from sibir.compiled import kernel
from sibir.model.plan import Floats, Indices


@kernel
def push(weights: Floats, jobs: Indices, size: int, weight: float, job: int) -> None:
    """Add a job to a heap that now holds `size`."""
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if weights[parent] < weight or (weights[parent] == weight and jobs[parent] < job):
            break
        weights[hole], jobs[hole] = weights[parent], jobs[parent]
        hole = parent
    weights[hole], jobs[hole] = weight, job


@kernel
def pop(weights: Floats, jobs: Indices, size: int) -> None:
    """Remove the top of a heap that now holds `size`."""
    size -= 1
    hole, child = 0, 1
    # The last job nearly always belongs near the bottom, so sink the hole all the way and climb back.
    while child + 1 < size:
        left, right = weights[child], weights[child + 1]
        child += (right < left) | ((right == left) & (jobs[child + 1] < jobs[child]))
        weights[hole], jobs[hole] = weights[child], jobs[child]
        hole, child = child, 2 * child + 1
    if child < size:
        weights[hole], jobs[hole] = weights[child], jobs[child]
        hole = child
    push(weights, jobs, hole, weights[size], jobs[size] + 0)
