"""The stock of a storable limit, as a tree that finds the last period of shortage in O(log periods).

A leaf is a period's supply less its use. Each node holds its leaves' sum and their lowest running total.
"""

import numpy as np

from sibir.compiled import inlined, kernel
from sibir.model.plan import Floats

SUM, LOWEST = 0, 1


@inlined
def refresh(tree: Floats, first: int, last: int) -> None:
    """Bring the tree up to date after the leaves of these periods changed."""
    first, last = first + len(tree) // 2, last + len(tree) // 2
    while last - first > 3:
        first, last = first >> 1, last >> 1
        for node in range(first, last + 1):
            _join(tree, node)
    if first > 1:
        first, last = first >> 1, last >> 1
        _join(tree, first)
        _join(tree, (first + last) >> 1)
        _join(tree, last)
    # From here up at most two nodes a level change. Doing both, even if they are one, spares a guess at each level.
    while first > 1:
        first, last = first >> 1, last >> 1
        _join(tree, first)
        _join(tree, last)


@inlined
def _join(tree: Floats, node: int) -> None:
    left = np.uint64(2 * node)
    right = left + np.uint64(1)
    tree[np.uint64(node), SUM] = tree[left, SUM] + tree[right, SUM]
    tree[np.uint64(node), LOWEST] = min(tree[left, LOWEST], tree[left, SUM] + tree[right, LOWEST])


@kernel
def refresh_all(trees: Floats) -> None:
    """Rebuild every tree from the sums of its leaves."""
    for tree in range(len(trees)):
        for node in range(trees.shape[1] - 1, 0, -1):
            if node >= trees.shape[1] // 2:
                trees[tree, node, LOWEST] = trees[tree, node, SUM]
            else:
                _join(trees[tree], node)


@inlined
def last_period_below(tree: Floats, amount: float) -> tuple[int, float]:
    """The last period that ends with less than `amount` in stock, and that stock; -1 if there is none."""
    if tree[1, LOWEST] >= amount:
        return -1, 0.0
    node, before = 1, 0.0
    while node < len(tree) // 2:
        node *= 2
        through_left = before + tree[node, SUM]
        goes_right = through_left + tree[node + 1, LOWEST] < amount
        node, before = node + goes_right, through_left if goes_right else before
    return node - len(tree) // 2, before + tree[node, SUM]


@inlined
def stock_before(tree: Floats, period: int) -> float:
    node, stock = period + len(tree) // 2, 0.0
    while node > 1:
        if node & 1:
            stock += tree[node - 1, SUM]
        node >>= 1
    return stock
