import math
import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

from sibir.toolbox import BadProblem, choose_items, partition_line, plan_tour, split_in_two, tour_proofs
from sibir.toolbox.clock import Clock


def heavier(weights, method="best", **options):
    answer = split_in_two(weights, method, **options)
    assert sorted(answer.parts[0] + answer.parts[1]) == list(range(len(weights)))
    assert answer.loads == tuple(sum(weights[item] for item in part) for part in answer.parts)
    assert answer.bound <= lightest(weights) and (method != "best" or answer.optimal)
    return int(max(answer.loads))


def lightest(weights):
    sums = {0}
    for weight in weights:
        sums |= {each + weight for each in sums}
    return min(max(each, sum(weights) - each) for each in sums)


def test_splits_keep_their_guarantees():
    dice = random.Random(1)
    for _ in range(300):
        weights = [dice.randint(1, dice.choice([4, 12, 1000])) for _ in range(dice.randint(1, 10))]
        least = lightest(weights)
        assert heavier(weights) == least
        assert 7 * heavier(weights, "loading") <= 8 * least
        assert 6 * heavier(weights, "differencing") <= 7 * least
        for depth in range(4):
            assert Fraction(heavier(weights, "enumeration", depth=depth), least) - 1 <= Fraction(1, 6 + 2 * depth)


def test_the_papers_tight_examples():
    for depth in range(6):
        weights = [3] * (2 * depth + 2) + [2] * 4
        assert (heavier(weights, "enumeration", depth=depth), heavier(weights)) == (8 + 3 * depth, 7 + 3 * depth)
    assert heavier([3, 3, 2, 2, 2, 2], "loading") == 8
    assert (heavier([7, 4, 4, 3, 2, 2, 2], "enumeration", depth=2), heavier([7, 4, 4, 3, 2, 2, 2])) == (13, 12)
    assert heavier([3, 3, 2, 2, 2], "differencing") == 7


def test_a_long_list_with_no_even_split_is_proven():
    weights = [7] * 51 + [1]
    assert heavier(weights) == 182
    assert heavier([7] * 50 + [3, 6]) == lightest([7] * 50 + [3, 6])
    assert split_in_two([]).parts == ([], [])


def test_choices_equal_brute_force_and_greedy_gets_a_quarter():
    dice = np.random.default_rng(2)
    for _ in range(150):
        size = dice.integers(1, 11)
        values, costs, budgets = dice.integers(0, 30, size), dice.integers(0, 20, (2, size)), dice.integers(0, 50, 2)
        subsets = np.array(list(product([0, 1], repeat=size)))
        most = (subsets @ values)[(subsets @ costs.T <= budgets).all(axis=1)].max()
        for method, share in (("best", 1), ("greedy", 4)):
            answer = choose_items(values, costs / 10, budgets / 10, method)
            assert (costs[:, answer.chosen].sum(axis=1) <= budgets).all()
            assert share * answer.value >= most and answer.value == values[answer.chosen].sum()
            assert answer.bound >= most and (method != "best" or answer.optimal)


def test_budgets_that_are_met_exactly_by_endless_decimals_lose_nothing():
    values = [43, 8, 26, 11, 42, 37, 47, 38, 30, 24, 5, 2]
    costs = np.array([[17, 18, 19, 17, 11, 6, 1, 0, 2, 9, 4, 3], [6, 7, 12, 7, 18, 6, 5, 18, 3, 7, 14, 2]])
    assert choose_items(values, costs / 3, [34 / 3] * 2).value == choose_items(values, costs, [34, 34]).value == 164


def test_greedy_takes_the_most_value_per_cost_first():
    assert choose_items([1] * 30 + [100] * 10, [[1] * 40] * 2, [10, 10], "greedy").value == 1000


def tour_length(distances, order):
    assert sorted(order) == list(range(len(distances)))
    return sum(distances[a][b] for a, b in pairwise([*order, order[0]]))


def test_tours_equal_brute_force():
    dice = np.random.default_rng(3)
    for case in range(40):
        size = dice.integers(2, 8)
        distances = dice.integers(0, 50, (size, size)).astype(float)
        distances += distances.T * (case % 2)
        np.fill_diagonal(distances, math.nan)
        lengths = [tour_length(distances, [0, *rest]) for rest in permutations(range(1, size))]
        assert plan_tour(distances).length == min(lengths)
        assert plan_tour(distances, longest=True).length == max(lengths)
        for method in ("best", "nearest", "local-search"):
            answer = plan_tour(distances, method)
            assert answer.bound <= min(lengths) <= answer.length == tour_length(distances, answer.order)
        farthest = plan_tour(distances, "farthest")
        assert farthest.bound >= max(lengths) >= farthest.length == tour_length(distances, farthest.order)


@pytest.mark.parametrize("symmetric", [True, False])
def test_search_and_circuit_agree_with_subsets(symmetric):
    for seed in range(3):
        distances = np.random.default_rng(seed).random((16, 16))
        distances += distances.T * symmetric + np.diag([np.inf] * 16)
        least = tour_length(distances, tour_proofs.by_subsets(distances).tolist())
        order, bound, proven = tour_proofs.by_circuit(distances, np.arange(16), Clock(60))
        assert proven and [tour_length(distances, order.tolist()), bound] == pytest.approx([least] * 2)
        answer = plan_tour(distances, time_limit=60)
        assert answer.optimal and tour_length(distances, answer.order) == pytest.approx(least)


def test_search_finds_the_way_round_a_grid_and_neighbours_follow_their_rule():
    points = np.random.default_rng(4).permutation(list(product(range(12), repeat=2)))
    assert plan_tour(np.abs(points[:, None] - points).sum(axis=2), time_limit=60).length == 144
    on_a_line = np.abs(np.subtract.outer(*[[0, 5, 1, -2]] * 2))
    assert plan_tour(on_a_line, "nearest").order == [0, 2, 3, 1]
    assert plan_tour(on_a_line, "farthest").order == [0, 1, 3, 2]


@pytest.mark.parametrize(("method", "ideal"), [("nearest", 1), ("farthest", 2)])
def test_the_error_of_neighbours_shrinks_on_random_distances(method, ideal):
    for size in (30, 600):
        length = plan_tour(np.random.default_rng(7).uniform(1, 2, (size, size)), method).length
        assert abs(length / size - ideal) < 2 * math.log(size) / size


def cheapest_cuts(cost, n, parts):
    counts = range(n) if parts is None else [parts - 1]
    inner = (cuts for count in counts for cuts in combinations(range(1, n), count))
    return min(sum(cost(x, y) for x, y in pairwise([0, *cuts, n])) for cuts in inner)


def test_sections_equal_brute_force():
    dice = np.random.default_rng(5)
    for _ in range(60):
        n = int(dice.integers(1, 10))
        anything = dice.integers(-5, 30, (n + 1, n + 1))
        nested = dice.integers(0, 3, (n + 1, n + 1))[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        gamma = nested + dice.integers(0, 40, n + 1)
        for table, method in ((anything, "best"), (gamma, "gamma")):
            for parts in (None, *range(1, n + 1)):
                answer = partition_line(table.item, n, parts, method)
                assert answer.cuts[0] == 0 and answer.cuts[-1] == n and parts in (None, len(answer.cuts) - 1)
                assert (
                    answer.bound == sum(map(table.item, pairwise(answer.cuts))) == cheapest_cuts(table.item, n, parts)
                )


@pytest.mark.parametrize("parts", [None, 7])
def test_gamma_asks_for_few_costs_and_claims_only_what_is_known(parts):
    posts, asked = np.random.default_rng(6).random(3001).cumsum(), []

    def cost(x, y):
        asked.append(x < y)
        return 500 + (posts[y] - posts[x]) ** 2

    vouched = partition_line(cost, 3000, parts, assume_gamma=True)
    assert vouched.optimal and len(asked) < 3 * (parts or 1) * 3000 * math.log2(3000) and all(asked)
    assert vouched.cost == pytest.approx(partition_line(cost, 3000, parts, "dynamic", vectorised=True).cost)
    assert not partition_line(cost, 3000, parts, "gamma").optimal


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: split_in_two([1, -2]), r"weights\[1\]"),
        (lambda: split_in_two([1] * 50, "enumeration", depth=50), "too large"),
        (lambda: choose_items([1, 2], [[1, 2]], [3, 3]), "costs has 1"),
        (lambda: choose_items([1, 2], [[1, 2], [1]], [3, 3]), "one length"),
        (lambda: choose_items([1], [[1], [1]], [3, -3]), r"budgets\[1\]"),
        (lambda: plan_tour([[0, 1, 2], [1, 0, 3]]), "must have 2"),
        (lambda: plan_tour([[0, math.inf], [1, 0]]), "No round trip visits"),
        (lambda: plan_tour([[0, math.nan], [1, 0]]), r"distances\[0\]\[1\]"),
        (lambda: partition_line(max, 3, 4), "from 1 to 3"),
        (lambda: partition_line(lambda x, y: math.nan, 3), r"cost\(0, 1\)"),
        (lambda: partition_line(lambda x, y: math.inf if y - x > 1 else 1, 3, 2), "cannot be cut"),
        (lambda: partition_line(lambda x, y: math.sqrt(y - x), 9, 2, "gamma"), "condition γ"),
        (lambda: partition_line(lambda x, y: math.sqrt(y - x), 9000, 2, "gamma"), "condition γ"),
    ],
)
def test_bad_input_is_named(call, says):
    with pytest.raises(BadProblem, match=says):
        call()
