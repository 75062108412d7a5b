"""Cuts on trucks and thresholds: they raise the bound, and cut off no plan."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.tenders import SOURCING, tender
from tests.models.orders.events import seeds, small_event
from tests.models.orders.published import event, offer
from tests.models.orders.tenders import (
    delivery_event,
    heavy_event,
    tender_event,
)
from xlproc.control import Control
from xlproc.models.orders.milp.highs import run_highs
from xlproc.models.orders.problem import Discount, Supplier, Truck
from xlproc.models.orders.search import SearchParams
from xlproc.models.orders.search.patterns.cuts import Separator
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.master import Master
from xlproc.models.orders.task import Task

PARAMS = SearchParams()


def small_tender(seed):
    shape = replace(SOURCING, bidding=0.9, lots=0, rebates=0.7, incremental=0.3)
    shape = replace(shape, limits_shares=seed % 2, item_share=(1, 1, 0.7)[seed % 3])
    return replace(tender(3, 4, seed, shape), any_surplus=seed % 5 == 0)


def cuts_at_relaxed_points(matrix, rng):
    separator = Separator(matrix, matrix.structure, PARAMS)
    for _ in range(2):
        cost = matrix.cost * rng.lognormal(0, 0.3, len(matrix.cost))
        relaxed = replace(matrix, cost=cost, integral=np.zeros(len(cost), bool))
        if (point := run_highs(relaxed, Control(), 0.0, 0, None).values) is not None:
            yield from separator.broken_by(point)[1].toarray()


@pytest.mark.parametrize(
    ("draw", "count"),
    [(small_tender, (2, 40)), (heavy_event, (8, 200))]
    + [(draw, (30, 600)) for draw in (small_event, tender_event, delivery_event)],
    ids=["tender", "heavy", "small", "terms", "deliveries"],
)
def test_no_point_of_the_exact_model_breaks_a_cut(draw, count):
    tried = 0
    for seed in seeds(*count):
        matrix = Task.of(draw(seed)).model(Control(), 1e5).matrix()
        for cut in cuts_at_relaxed_points(matrix, np.random.default_rng(seed)):
            weights, constants = np.split(cut / np.abs(cut).max(), [len(matrix.cost)])
            most = -run_highs(replace(matrix, cost=-weights), Control(), 0.0, 0, None).bound
            assert most + constants.sum() <= 1e-5, seed
            tried += 1
    assert tried


def bounds_before_and_after_cuts(problem):
    matrix = Task.of(problem.in_totals()).model(Control(), 1e4).matrix()
    master = Master(Decomposition(matrix, matrix.structure, lambda: None, PARAMS))
    master.solve()
    before = master.refine().bound
    master.tighten(10)
    return before * matrix.cost_unit, master.refine().bound * matrix.cost_unit


def two_bidders(*more):
    """A has x for 100, and a dear y that no good plan buys. B has y for 100."""
    offers = offer("A", "x", 1), offer("A", "y", 9), offer("B", "y", 1)
    problem = event({"x": 100, "y": 100}, *offers, *more)
    return replace(problem, items=tuple(replace(item, weight=1) for item in problem.items))


@pytest.mark.parametrize(
    ("terms", "relaxed", "least"),
    [
        ([Truck("Van", 50, 1000, supplier="A")], 225, 250),
        ([Truck("Van", 50, 80, supplier="A")], 262.5, 300),
        ([Truck("Van", 50, 100, supplier="A"), Supplier("A", free_freight_from=400)], 200, 250),
        ([Discount("A", 0.1, from_spend=400)], 190, 200),
    ],
    ids=["part of a van", "part of a second van", "part of free freight", "part of a rebate"],
)
def test_cuts_make_the_relaxation_pay_in_full(terms, relaxed, least):
    assert bounds_before_and_after_cuts(two_bidders(*terms)) == pytest.approx((relaxed, least))
