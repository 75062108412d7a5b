"""The quick plan, which is the answer when time runs out before the search has one."""

import pytest

from benchmarks.tenders import tender
from tests.models.orders.events import seeds
from tests.models.orders.published import event, offer, rule
from xlproc.control import Control
from xlproc.models.orders import solve
from xlproc.models.orders.heuristics.construction import construct
from xlproc.models.orders.problem import Supplier
from xlproc.models.orders.task import Task

ITEMS = dict.fromkeys("wxyz", 10)
OFFERS = [offer(name, item, price) for price, name in enumerate("ABC", 10) for item in ITEMS]


def bought(problem):
    task = Task.of(problem)
    plan = construct(task)
    assert task.accepts(plan)
    units = dict.fromkeys(problem.supplier, 0)
    for line in plan.lines:
        units[line.supplier] += line.quantity
    return list(units.values())


@pytest.mark.parametrize(
    ("rules", "units"),
    [
        ([], [40, 0, 0]),
        ([rule("max share", 0.55)], [20, 20, 0]),
        ([rule("max share", 0.7, each=True)], [28, 12, 0]),
        ([rule("min suppliers", 2, item="x")], [39, 1, 0]),
        ([rule("min suppliers", 3)], [20, 10, 10]),
        ([rule("min share", 0.25, supplier="C")], [30, 0, 10]),
        ([rule("award", 20, supplier="C")], [20, 0, 20]),
        ([rule("max spend", 100, supplier="A")], [10, 30, 0]),
        ([rule("min spend", 100, supplier="B")], [30, 10, 0]),
        ([rule("exclude", supplier="A"), rule("max share", 0.55)], [0, 20, 20]),
    ],
)
def test_it_keeps_the_rules_with_the_cheapest_suppliers_that_it_can(rules, units):
    assert bought(event(ITEMS, *OFFERS, *rules)) == units


def test_of_suppliers_who_could_each_cover_all_the_cheapest_stays():
    assert bought(event(ITEMS, *OFFERS, rule("max suppliers", 1))) == [40, 0, 0]


def test_an_item_with_one_bidder_gets_that_bidders_capacity():
    offers = offer("A", "x", 1), offer("B", "x", 2), offer("A", "y", 1)
    assert bought(event({"x": 10, "y": 10}, *offers, Supplier("A", capacity=10))) == [10, 10]


def test_with_no_time_at_all_a_tender_still_gets_a_plan_near_the_least_goods_cost():
    for seed in seeds(1, 5):
        plan = solve(tender(40, 600, seed), control=Control().within(0), overtime=0)
        assert (plan.status, plan.uncovered) == ("time limit", ())
        assert plan.evaluated_cost < 1.1 * plan.bound
