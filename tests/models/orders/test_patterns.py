"""The search by item patterns, on tenders beyond brute force."""

import math
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
import pytest

from benchmarks.tenders import LOT, PLAIN, SOURCING, Shape, tender, varied
from tests.models.orders.events import seeds
from tests.models.orders.published import event, offer, rule
from xlproc.control import Control, Status
from xlproc.models.orders import Settings, search, solve
from xlproc.models.orders.milp.highs import run_highs
from xlproc.models.orders.milp.matrix import Kind
from xlproc.models.orders.problem import ITEM, SUPPLIER, Discount
from xlproc.models.orders.search import SearchParams
from xlproc.models.orders.search.incumbent import InterruptedSearchError
from xlproc.models.orders.search.patterns.boxstep import Boxstep
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.panel import Panel
from xlproc.models.orders.search.patterns.rounds import PatternRounds
from xlproc.models.orders.search.patterns.survey import Survey
from xlproc.models.orders.search.patterns.swaps import Swaps
from xlproc.models.orders.search.subproblem import holds, least_by
from xlproc.models.orders.task import Task

ITEM_TERMS = Shape(bidding=0.9, stock_limits=0.5, incremental=0.3, incumbents=0.5, dual_sourced=0.3)


def matrix_of(problem):
    worth = sum(i.demand * problem.offers_for[i.name][0].steps[0].price for i in problem.items)
    return Task.of(problem.in_totals()).model(Control(), 3 * worth).matrix()


def unlinked(seed):
    """Items that nothing ties together, at costs as odd as duals can make them."""
    problem = tender(6, 3, seed, replace(ITEM_TERMS, item_share=(1, 0.7)[seed % 2]))
    suppliers = [
        replace(s, order_cost=0, capacity=math.inf, min_order_value=0) for s in problem.suppliers
    ]
    rules = [*(r for r in problem.rules if r.criteria), rule("max surplus", 1e9)]
    matrix = matrix_of(replace(problem, trucks=(), suppliers=tuple(suppliers), rules=tuple(rules)))
    rng, told, cost = np.random.default_rng(seed), matrix.structure, matrix.cost.copy()
    cost *= rng.uniform(0.8, 1.2, len(cost))
    price, (spare, part) = cost[told.amount] / told.size, told.spare
    cost[spare] = price[part] * rng.uniform(-0.5, 0.5, len(part))
    steps = matrix.columns_about.what == Kind.STEP
    cost[steps] += price.mean() * rng.uniform(-1, 5, steps.sum())
    return replace(matrix, cost=cost)


@pytest.mark.parametrize("narrow", [False, True])
def test_pricing_never_claims_more_than_items_cost_and_finds_near_that(narrow):
    limits = {"beam": 1, "branches": (1, 2), "sizes": 2, "most_lines": 2} if narrow else {}
    params, misses = SearchParams(most_misjudged=9.0, **limits), []
    for seed in seeds(8, 300):
        matrix = unlinked(seed)
        split = Decomposition(matrix, matrix.structure, lambda: None, params)
        least = matrix.cost @ run_highs(matrix, Control(), 0.0, 0, None).values
        assert split.alone.bound <= least * (1 + 1e-7), seed
        if split.patterned.all():
            costs, item = split.pool.points @ matrix.cost, split.pool.item
            best = np.flatnonzero(costs == least_by(item, costs, 3)[item])
            point = split.pool.points[best[np.unique(item[best], True)[1]]].sum(axis=0)
            assert holds(matrix, point), seed
            misses.append((matrix.cost @ point - split.alone.bound) / least)
    assert misses
    assert narrow or np.median(misses) < 0.01


@pytest.mark.parametrize("shape", [PLAIN, SOURCING], ids=["plain", "sourcing"])
def test_a_tender_comes_near_its_bound_without_the_whole_model(shape, monkeypatch):
    monkeypatch.setattr(search, "run_highs", lambda *_, **__: pytest.fail("HiGHS had to finish"))
    gap = 0.01 if shape is PLAIN else 0.03
    outcome = search.search(matrix := matrix_of(tender(15, 150, 1, shape)), Control(), gap, 0, None)
    assert holds(matrix, outcome.values)
    assert outcome.bound >= (1 - gap) * (matrix.cost @ outcome.values)


@pytest.mark.parametrize(
    "shape",
    [
        Shape(capacities=1, room=1.05),
        Shape(bidding=0.1, stock_limits=0.7, incremental=1),
        Shape(bidding=0.9, item_share=0.7, dual_sourced=0.3, lots=4),
    ],
    ids=["tight capacities", "few bidders", "two sources"],
)
def test_the_first_plan_keeps_all_rules(shape, monkeypatch):
    monkeypatch.setattr(search, "run_highs", lambda *_, **__: pytest.fail("HiGHS had to find it"))
    outcome = search.search(matrix := matrix_of(tender(10, 60, 1, shape)), Control(), 0.5, 0, None)
    assert holds(matrix, outcome.values)


@pytest.mark.parametrize(
    "draw",
    [partial(varied, seed) for seed in (60, 81)]  # the first panels allow no plan
    + [partial(tender, 60, 2000, seed) for seed in seeds(0, 2)],  # the simplex method may stall
)
def test_a_plan_is_found_where_that_is_hard(draw):
    plan = solve(draw(), Settings(gap=0.5))
    assert (plan.status, plan.uncovered) == ("optimal", ())


def test_a_small_tender_is_proved_and_wherever_it_is_stopped_the_bound_is_true():
    for seed in seeds(1, 20):
        problem = tender(4, 7, seed, replace(SOURCING, bidding=0.9, lots=0)).in_totals()
        least = solve(problem, Settings(method="plain", gap=0)).evaluated_cost
        plan = solve(problem, Settings(gap=0))
        assert (plan.status, plan.evaluated_cost) == ("optimal", pytest.approx(least, rel=1e-9))
        matrix = matrix_of(problem)
        for polls in (5, 50, 200):
            asked = count()
            control = Control(cancelled=lambda asked=asked, polls=polls: next(asked) >= polls)
            bound = search.search(matrix, control, 0.0, 0, None).bound
            assert bound * matrix.cost_unit <= least * (1 + 1e-7)


def test_boxsteps_raise_the_bound_but_never_past_the_optimum():
    shapes, closed = [replace(SOURCING, bidding=0.9, lots=2), ITEM_TERMS], []
    for seed in seeds(4, 60):
        matrix = matrix_of(tender(5, 6, seed, shapes[seed % 2]))
        least = matrix.cost @ run_highs(matrix, Control(), 0.0, 0, None).values
        split = Decomposition(matrix, matrix.structure, lambda: None, SearchParams())
        known = len(split.pool.item)
        bounds = [step.proof.bound for step in Boxstep(split.apart(split.poll)).steps(split.alone)]
        assert bounds == sorted(bounds), seed
        assert bounds[-1] <= least * (1 + 1e-7), seed
        assert len(split.pool.item) == known  # the search's own patterns are left alone
        closed.append((bounds[-1] - split.alone.bound) / (least - split.alone.bound))
    assert np.median(closed) > 0.5


@pytest.mark.parametrize(
    ("cap", "goods"),
    [
        (rule("max share", 0.5), 24),
        (rule("max share", 0.5, where={SUPPLIER: "A"}), 24),
        (rule("max share", 0.5, where={SUPPLIER: "B"}), 12),
        (rule("max share", 0.5, where={ITEM: "x"}), 12),
        (rule("min share", 0.5), 12),
    ],
)
def test_no_plan_that_reaches_a_threshold_costs_less_than_the_search_is_told(cap, goods):
    offers = [offer(supplier, item, 1) for supplier in "AB" for item in "xy"]
    problem = event({"x": 2, "y": 10}, *offers, cap, Discount("A", 0.1, from_spend=12))
    matrix = matrix_of(replace(problem, any_surplus=True))
    ((column, least),) = matrix.structure.thresholds.items()
    forced = replace(matrix, lower=matrix.lower + (np.arange(len(matrix.cost)) == column))
    assert least == pytest.approx(0.9 * goods)
    assert run_highs(forced, Control(), 0.0, 0, None).bound * matrix.cost_unit >= least


def test_a_rebate_that_a_cap_on_shares_puts_out_of_reach_does_not_lower_the_bound():
    problem, bounds = tender(8, 30, 1).with_rules([rule("max share", 0.3)]), []
    cost = solve(problem, Settings(gap=0.05)).evaluated_cost
    rebates = tuple(Discount(s.name, 0.05, from_spend=0.4 * cost) for s in problem.suppliers)
    for matrix in map(matrix_of, (problem, replace(problem, clauses=rebates))):
        split = Decomposition(matrix, matrix.structure, lambda: None, SearchParams())
        split.rule_out(cost / matrix.cost_unit)
        *_, last = Boxstep(split).steps(split.alone)
        bounds.append(last.proof.bound * matrix.cost_unit)
    assert bounds[1] == pytest.approx(bounds[0], rel=2e-3)


def test_a_closer_look_sees_that_no_two_packs_make_up_the_demand_exactly():
    offers = offer("A", "x", 1, pack=25), offer("B", "x", 1, pack=50)
    matrix = matrix_of(event({"x": 430}, *offers))
    split = Decomposition(matrix, matrix.structure, lambda: None, SearchParams())
    split.look_closer(split.alone)
    closer = split.price(split.alone.prices, matrix.lower, matrix.upper)
    assert [own.bound * matrix.cost_unit for own in (split.alone, closer)] == [430, 450]


def test_items_that_need_two_sources_are_left_in_patterns():
    matrix = matrix_of(tender(40, 30, 1, replace(ITEM_TERMS, dual_sourced=1, bidding=1)))
    split = Decomposition(matrix, matrix.structure, lambda: None, SearchParams(first_branches=0))
    assert split.patterned.all()


def test_a_heavy_item_is_not_split_among_suppliers_whose_low_price_needs_all_of_it(monkeypatch):
    def stop(*_):
        raise InterruptedSearchError(Status.TIME_LIMIT)

    monkeypatch.setattr(PatternRounds, "_repair", stop)
    offers = [offer(name, "x", {0: 2, 100: 1}) for name in "ABCD"]
    offers += [offer(name, "x", 1.1) for name in "YZ"]
    offers += [offer(own.supplier, "y", 1) for own in offers]
    rules = [rule("max share", 0.6), rule("max suppliers", 2)]
    matrix = matrix_of(event({"x": 100, "y": 1}, *offers, *rules))

    def cost(**params):
        params = SearchParams(tiny=0, accompanied=0, **params)
        return matrix.cost @ search.search(matrix, Control(), 0.0, 0, None, params).values

    assert cost() * matrix.cost_unit == pytest.approx(111)
    assert cost(heavy_item=2.0) > cost()


def test_a_swap_keeps_the_counts_and_what_it_adds_is_what_the_best_patterns_would():
    problem = tender(12, 30, 1, Shape(lots=3, bidding=0.9))
    matrix = matrix_of(problem)
    split = Decomposition(matrix, matrix.structure, lambda: None, SearchParams())
    point = search.search(matrix, Control(), 0.5, 0, None).values
    survey, prices = Survey(split, np.random.default_rng(0)), split.alone.prices
    opening, pool = survey._without_idle(point[split.choices]), split.pool
    Panel(split, opening, survey.prices, np.random.default_rng(0))  # pools its patterns

    def item_costs(gates):
        is_open = pool.passes @ split.to_choice @ (1 - gates) == 0
        return least_by(pool.item[is_open], split.pool_costs(prices)[is_open], len(split.usual))

    def cost(gates):
        own = np.minimum(item_costs(gates), item_costs(opening) + split.usual)
        return own.sum() + gates @ matrix.cost[split.choices]

    near = Swaps(split).near(opening, prices, 0.05 * split.total)
    costs = np.array([cost(gates) for gates in near])
    assert len(near) > 10
    assert (np.diff(costs) > -1e-9 * split.total).all()
    assert costs[-1] < cost(opening) + 0.05 * split.total
    is_supplier = matrix.columns_about.what[split.choices] == Kind.USED
    assert (near[:, is_supplier].sum(axis=1) <= problem.rules[0].value).all()
    assert (near[:, ~is_supplier].sum(axis=1) <= 3 * 3).all()


def test_rules_that_cannot_hold_are_found_out():
    problem = tender(10, 60, 1, Shape(lots=4))
    rules = [rule("max suppliers", 1, where={LOT: "each"}), rule("min suppliers", 5)]
    assert search.search(matrix_of(problem.with_rules(rules)), Control(), 0.0, 0, None).infeasible
