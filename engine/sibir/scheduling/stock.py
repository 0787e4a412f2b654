"""The stock of a storable limit, as a tree that finds the last period of shortage in O(log periods).

A leaf is a period's supply less its use. Each node holds its leaves' sum and their lowest running total.
"""

from sibir.compiled import kernel
from sibir.model.plan import Floats

SUM, LOWEST = 0, 1


@kernel
def refresh(tree: Floats, first: int, last: int) -> None:
    """Bring the tree up to date after the sums of these periods changed."""
    first, last = first + len(tree) // 2, last + len(tree) // 2
    for leaf in range(first, last + 1):
        tree[leaf, LOWEST] = tree[leaf, SUM]
    while first > 1:
        first, last = first >> 1, last >> 1
        for node in range(first, last + 1):
            tree[node, SUM] = tree[2 * node, SUM] + tree[2 * node + 1, SUM]
            tree[node, LOWEST] = min(tree[2 * node, LOWEST], tree[2 * node, SUM] + tree[2 * node + 1, LOWEST])


@kernel
def last_period_below(tree: Floats, amount: float) -> tuple[int, float]:
    """The last period that ends with less than `amount` in stock, and that stock; -1 if there is none."""
    if tree[1, LOWEST] >= amount:
        return -1, 0.0
    node, before = 1, 0.0
    while node < len(tree) // 2:
        node *= 2
        through_left = before + tree[node, SUM]
        if through_left + tree[node + 1, LOWEST] < amount:
            node, before = node + 1, through_left
    return node - len(tree) // 2, before + tree[node, SUM]


@kernel
def stock_before(tree: Floats, period: int) -> float:
    node, stock = period + len(tree) // 2, 0.0
    while node > 1:
        if node & 1:
            stock += tree[node - 1, SUM]
        node >>= 1
    return stock
