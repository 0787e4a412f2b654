"""Places the nodes of a graph in layers from left to right, with few crossings."""

from collections import defaultdict
from typing import Any, NamedTuple

import networkx
from fast_sugiyama import from_edges

Edge = tuple[int, int]
Spot = tuple[int, float]
"""A layer, and a height in units of the space between two nodes."""

MOST_BENDS = 6_000
"""Layers crossed by all edges together. The layout cannot be interrupted, and its cost grows fast with these."""
_BENDS_TO_POLISH = 400
_UNIT = 10
_LOOSE_ACROSS = 5


class Layering(NamedTuple):
    spots: list[Spot]
    bends: dict[Edge, list[Spot]]
    """For each edge, where it passes the layers between its ends."""


def layered(count: int, edges: list[Edge], bend_size: float) -> Layering | None:
    """None if the graph is too tangled to lay out quickly. An edge that closes a cycle is routed backwards."""
    forward = _without_cycles(count, edges)
    bends = _most_bends(forward)
    if bends > MOST_BENDS:
        return None
    linked = sorted({node for edge in forward for node in edge})
    number = {node: place for place, node in enumerate(linked)}
    parts: list[Any] = forward and from_edges(
        [(number[tail], number[head]) for tail, head in forward],
        vertex_spacing=_UNIT,
        dummy_size=bend_size,
        transpose=bends <= _BENDS_TO_POLISH,
    )
    spots: list[Spot] = [(0, 0.0)] * count
    routes: dict[Edge, list[Spot]] = {}
    below = 0.0
    for positions, _, _, pieces in sorted(parts, key=lambda part: min(int(node) for node, _ in part[0])):
        top, left = max(y for _, (_, y) in positions), min(x for _, (x, _) in positions)
        at = {int(node): (round((top - y) / _UNIT), below + (x - left) / _UNIT) for node, (x, y) in positions}
        below = max(height for _, height in at.values()) + 1.25
        following = defaultdict(list)
        for tail, head in pieces or ():
            following[int(tail)].append(int(head))
        for node in (node for node in at if node < len(linked)):
            spots[linked[node]] = at[node]
            for head in following[node]:
                route = []
                while head >= len(linked):
                    route.append(at[head])
                    head = following[head][0]
                routes[linked[node], linked[head]] = route
    across = max(_LOOSE_ACROSS, int((count - len(linked)) ** 0.5 * 0.8))
    for place, node in enumerate(node for node in range(count) if node not in number):
        spots[node] = place % across, below + place // across
    return Layering(
        spots, {edge: routes[edge] if edge in routes else routes.get(edge[::-1], [])[::-1] for edge in edges}
    )


def _without_cycles(count: int, edges: list[Edge]) -> list[Edge]:
    graph = networkx.DiGraph(edges)
    graph.add_nodes_from(range(count))
    # Only an edge that closes a cycle leads to a node that a depth-first search finishes later.
    finished = {node: place for place, node in enumerate(networkx.dfs_postorder_nodes(graph))}
    turned = ((tail, head) if finished[tail] > finished[head] else (head, tail) for tail, head in edges if tail != head)
    return list(dict.fromkeys(turned))


def _most_bends(edges: list[Edge]) -> int:
    graph = networkx.DiGraph(edges)
    layer = {node: at for at, nodes in enumerate(networkx.topological_generations(graph)) for node in nodes}
    # A node with nothing before it can stand just before its first follower.
    for node in (node for node in graph if not graph.in_degree(node)):
        layer[node] = min(layer[head] for head in graph.successors(node)) - 1
    return sum(layer[head] - layer[tail] for tail, head in edges)
