import math
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from sibir.toolbox import BadProblem, locate, locate_on_network, methods
from sibir.toolbox.location.structures import has_structure

FORBIDDEN = {
    "quasiconvex": "LHL",
    "right-quasiconvex": "LHLH",
    "left-quasiconvex": "HLHL",
    "generalized-quasiconvex": "HLHLH",
}


def subsets(things, limit=None):
    return (list(each) for size in range(1, (limit or len(things)) + 1) for each in combinations(things, size))


def cost_of(opening, serving, sites):
    return opening[sites].sum() + serving[sites].min(axis=0).sum()


def cheapest(opening, serving, limit):
    return min(cost_of(opening, serving, sites) for sites in subsets(range(len(opening)), limit))


def has_pattern(column, pattern):
    return any(
        max(cost for cost, kind in zip(costs, pattern, strict=True) if kind == "L")
        < min(cost for cost, kind in zip(costs, pattern, strict=True) if kind == "H")
        for costs in combinations(column, len(pattern))
    )


def structured(structure, dice, sites, customers):
    if structure == "connected":
        slopes, levels = dice.integers(-3, 4, (2, sites, 1))
        return 1.0 * slopes * np.sort(dice.integers(-4, 5, customers)) + 2 * levels + dice.integers(0, 9, customers)
    columns = []
    while len(columns) < customers:
        column = dice.integers(-2, 9, sites).tolist()
        if structure == "quasiconvex":
            turn = dice.integers(sites + 1)
            column = sorted(column[:turn], reverse=True) + sorted(column[turn:])
        columns += [] if has_pattern(column, FORBIDDEN[structure]) else [column]
    return np.array(columns, float).T


@pytest.mark.parametrize("structure", methods.STRUCTURES)
def test_each_structure_is_exact_with_and_without_a_limit(structure):
    dice = np.random.default_rng(1)
    for _ in range(40):
        sites = dice.integers(1, 8)
        opening, serving = dice.integers(-2, 7, sites), structured(structure, dice, sites, dice.integers(1, 9))
        for limit in (None, 1, 2, 3):
            answer = locate(opening, serving, limit, structure)
            assert answer.bound == cost_of(opening, serving, answer.sites) == cheapest(opening, serving, limit)
            assert len(answer.sites) <= (limit or sites)
        assert locate(opening, serving).method in methods.STRUCTURES


def test_structures_are_recognised_by_their_definitions():
    dice = np.random.default_rng(2)
    for _ in range(200):
        serving = dice.integers(0, 4, (dice.integers(1, 8), 1)).astype(float)
        for structure, pattern in FORBIDDEN.items():
            assert has_structure(structure, serving) != has_pattern(serving[:, 0], pattern)
        rows = dice.integers(0, 3, (2, 5)).astype(float)
        signs = [sign for sign in np.sign(rows[0] - rows[1]) if sign]
        assert has_structure("connected", rows) == (np.count_nonzero(np.diff(signs)) <= 1)


@pytest.mark.parametrize("structure", FORBIDDEN)
def test_a_matrix_just_outside_a_class_is_refused_and_best_still_solves_it(structure):
    column = np.array([[5.0 if kind == "H" else 1.0] for kind in FORBIDDEN[structure]])
    opening = np.arange(len(column), 0, -1)
    with pytest.raises(BadProblem, match="lack the structure"):
        locate(opening, column, method=structure)
    assert locate(opening, column).cost == cheapest(opening, column, None)


def test_branch_and_bound_equals_brute_force_and_the_other_bounds_are_true():
    dice = np.random.default_rng(3)
    for case in range(80):
        sites, customers, limit = dice.integers(1, 10), dice.integers(1, 25), [None, 1, 2, 4][case % 4]
        # Many equal costs leave a gap above the linear relaxation, so that there is branching to do.
        serving = np.where(dice.random((sites, customers)) < 0.3, 0, 20) + dice.random((sites, customers)) * (case % 3)
        opening = dice.integers(-3 if case % 5 == 0 else 10, 30, sites)
        least = cheapest(opening, serving, limit)
        for method in ("best", "branch-and-bound", "dual-ascent", "statistical"):
            answer = locate(opening, serving, limit, method)
            assert answer.cost == pytest.approx(cost_of(opening, serving, answer.sites))
            assert answer.bound - 1e-9 <= least <= answer.cost + 1e-9 and len(answer.sites) <= (limit or sites)
            assert answer.optimal or method in ("dual-ascent", "statistical")
        near = locate(opening, serving, limit, "branch-and-bound", gap=0.2)
        assert near.bound - 1e-9 <= least and near.cost - near.bound <= 0.2 * abs(near.cost) + 1e-9


def test_the_statistical_method_opens_the_papers_number_of_the_cheapest_sites():
    serving = np.random.default_rng(4).uniform(10, 11, (40, 1000))
    answer = locate(np.linspace(9, 8, 40), serving, method="statistical")
    assert answer.sites == list(range(31, 40)) and answer.cost < 1.02 * answer.bound


def network_cost(graph, distance, bases):
    """Every choice of one range at each base is tried through `bases`, which holds (node, fixed, unit)."""
    hauls = (
        demand * min(unit + distance[base].get(node, math.inf) for base, _, unit in bases)
        for node, demand in graph.nodes(data="demand")
        if demand
    )
    return sum(fixed for _, fixed, _ in bases) + sum(hauls)


def dressed(graph, dice, sites):
    for _, _, about in graph.edges(data=True):
        about["length"] = dice.randint(0, 9)
    for node in graph:
        graph.nodes[node]["demand"] = dice.randint(0 if node else 1, 5)
    for node in dice.sample(list(graph), min(sites, len(graph))):
        graph.nodes[node]["production"] = [(dice.randint(0, 30), dice.randint(0, 4))]
    return graph


def check_network(graph, method, limit=None):
    ranges = [(node, *each) for node, its in graph.nodes(data="production") for each in its or ()]
    distance = dict(nx.all_pairs_dijkstra_path_length(graph, weight="length"))
    answer = locate_on_network(graph, limit, method)
    assert answer.bound == answer.cost == min(network_cost(graph, distance, bases) for bases in subsets(ranges, limit))
    assert set(answer.served_by.values()) == set(answer.sites)
    return answer


def test_trees_are_exact_with_concave_costs_too():
    dice = random.Random(5)
    for case in range(50):
        graph = dressed(nx.random_labeled_tree(dice.randint(1, 11), seed=case), dice, 4)
        for _, ranges in graph.nodes(data="production"):
            if ranges and case % 2:
                ranges[:] = [(dice.randint(0, 9), 5), (dice.randint(10, 40), 1)]
        assert check_network(graph, "tree").method == "tree"
        assert len(check_network(graph, "best", 2).sites) <= 2


def test_a_matrix_that_is_connected_on_a_tree_need_not_be_distances():
    dice = np.random.default_rng(6)
    for case in range(30):
        tree = nx.random_labeled_tree(8, seed=case)
        serving = nx.floyd_warshall_numpy(tree, range(8))[:6] ** 2 * dice.integers(1, 5, 8)
        opening = dice.integers(-1, 20, 6)
        assert locate(opening, serving, method="tree", tree=tree).cost == cheapest(opening, serving, None)
    with pytest.raises(BadProblem, match="lack the structure"):
        locate([1, 1], [[0, 1, 0], [1, 0, 1]], method="tree", tree=[(0, 1), (1, 2)])


def test_pseudo_tree_blocks_and_blocks_of_few_sites_are_exact():
    dice = random.Random(7)
    for case in range(60):
        graph = nx.path_graph(dice.randint(1, 3))
        for _ in range(dice.randint(1, 3)):
            gate, first = dice.choice(list(graph)), len(graph)
            tree = nx.random_labeled_tree(dice.randint(2, 4), seed=case)
            graph.add_edges_from((first + a, first + b) for a, b in tree.edges)
            graph.add_edges_from((gate, first + node) for node in dice.sample(list(tree), dice.randint(2, len(tree))))
        dressed(graph, dice, 6)
        if case % 2:
            dense = dressed(nx.complete_graph(5), dice, 2)
            gate, graph = dice.choice(list(graph)), nx.disjoint_union(graph, dense)
            graph.add_edges_from([(gate, len(graph) - 1), (gate, len(graph) - 2)], length=3)
        shuffled = nx.Graph()
        shuffled.add_nodes_from(dice.sample(list(graph.nodes(data=True)), len(graph)))
        shuffled.add_edges_from(graph.edges(data=True))
        assert check_network(shuffled, "blocks").method == "blocks"


def test_any_other_network_is_refused_by_the_special_methods_and_solved_by_best():
    dice = random.Random(8)
    graph = nx.disjoint_union(dressed(nx.complete_graph(7), dice, 7), dressed(nx.path_graph(3), dice, 1))
    check_network(graph, "best")
    for method, says in (("tree", "no loops"), ("blocks", "one node")):
        with pytest.raises(BadProblem, match=says):
            locate_on_network(graph, method=method)


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: locate([1, 2], [[1, 2]]), "serving has 1"),
        (lambda: locate([], []), "at least one"),
        (lambda: locate([1], [[1]], 0), "limit is 0"),
        (lambda: locate([1], [[1, math.inf]]), "Nothing can serve “1”"),
        (lambda: locate([1, 1], [[1, math.inf], [math.inf, 1]], 1), "Raise the limit"),
        (lambda: locate([1] * 3, [[0], [1], [0]], method="quasiconvex"), "lack the structure"),
        (lambda: locate([1] * 2, [[0, 1, 0], [1, 0, 1]], method="connected"), "lack the structure"),
        (lambda: locate_on_network(nx.path_graph(3)), "Nothing can serve"),
        (lambda: locate_on_network(nx.DiGraph()), "undirected"),
        (lambda: locate_on_network(nx.Graph([("a", "b", {"length": -1})])), r"length \('a', 'b'\) is -1"),
    ],
)
def test_bad_input_is_named(call, says):
    with pytest.raises(BadProblem, match=says):
        call()
