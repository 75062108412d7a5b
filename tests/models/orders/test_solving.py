"""Terms, ties, limits of time and the traps of a solver's tolerances."""

import math
from dataclasses import replace

import pytest

from benchmarks.tenders import SOURCING, tender
from tests.models.orders.published import criteria, event, needed, offer, paper_problem, rule
from tests.models.orders.tenders import TODAY, day
from xlproc.control import Control
from xlproc.errors import NoPlanError
from xlproc.models.orders import (
    ConflictError,
    Item,
    Settings,
    Supplier,
    Truck,
    baseline,
    compare,
    search,
    solve,
)
from xlproc.models.orders.generate import generate
from xlproc.models.orders.problem import ITEM, Discount, Need

EXACT = Settings(method="plain", gap=0)
CANCELLED = Control(cancelled=lambda: True)


def bought(problem, solver=solve):
    return {line.supplier + line.item: line.quantity for line in solver(problem, EXACT).lines}


@pytest.mark.parametrize(
    ("ladder", "cost"),
    [({0: 2, 100: 1}, 250), ({1: 2, 101: 1}, 250), ({1: 2, 100: 1}, 249), ({10: 2, 101: 1}, 250)],
)
def test_an_incremental_ladder_counts_units_from_its_own_start(ladder, cost):
    problem = event({"x": 150}, offer("A", "x", ladder), Supplier("A", incremental=True))
    assert solve(problem).total_cost == cost


def test_a_rising_step_applies_from_its_very_edge():
    problem = event({"x": 100}, offer("A", "x", {0: 1, 100: 5}), offer("B", "x", 2))
    assert bought(problem) == {"Ax": 99, "Bx": 1}
    assert bought(replace(problem, whole_units=False)) == {"Ax": 99.9999, "Bx": 0.0001}


def test_the_dearer_step_cannot_be_claimed_to_reach_a_minimum_order():
    terms = Supplier("A", min_order_value=200)
    problem = event({"x": 100}, offer("A", "x", {0: 2, 100: 1}), terms, whole_units=False)
    assert bought(problem) == {"Ax": 200}


def test_a_fractional_demand_frees_only_its_own_item():
    offers = [offer(s, i, p, available=1.5) for i in "xy" for s, p in (("A", 1), ("B", 2))]
    assert bought(event({"x": 2.5, "y": 2}, *offers)) == {"Ax": 1.5, "Bx": 1, "Ay": 1, "By": 1}


def test_a_pack_may_be_a_fraction():
    assert bought(event({"x": 0.25}, offer("A", "x", 1, pack=0.1))) == {"Ax": 0.3}


@pytest.mark.parametrize("demand", [10**7, 10**9, 10**11])
def test_one_unit_in_very_many_still_pays_its_fee(demand):
    offers = (
        offer("A", "x", 0.001, available=demand - 1),
        offer("B", "x", 0.002),
        offer("C", "x", 9),
    )
    plan = solve(event({"x": demand}, *offers, Supplier("B", order_cost=500)), EXACT)
    assert plan.quantities == {("A", "x", ""): demand - 1, ("C", "x", ""): 1}
    assert plan.status == "optimal"


@pytest.mark.parametrize("demand", [10**7, 10**9])
def test_one_unit_in_very_many_still_counts_as_a_supplier(demand):
    offers = (offer("A", "x", 1, available=demand - 1), offer("B", "x", 2))
    assert bought(event({"x": demand}, *offers, rule("max suppliers", 1))) == {"Bx": demand}


@pytest.mark.parametrize(("weight", "from_a"), [(1000 / 3, 3), (333.3334, 2), (333.333334, 2)])
def test_a_full_truck_takes_nothing_more(weight, from_a):
    truck = Truck("Van", 100, max_weight=1000, supplier="A")
    problem = event([Item("x", 3, weight)], offer("A", "x", 1), offer("B", "x", 60), truck)
    assert bought(problem)["Ax"] == from_a


def test_a_feather_still_needs_a_truck():
    truck = Truck("Lorry", 100, max_weight=24_000, supplier="A")
    items = [Item("x", 1, weight=1e-6), Item("y", 1, weight=24_000)]
    offers = (offer("A", "x", 1), offer("B", "x", 2), offer("A", "y", 900), offer("B", "y", 1))
    assert bought(event(items, *offers, truck)) == {"Bx": 1, "By": 1}


@pytest.mark.parametrize(("threshold", "units"), [(0.3, 3), (0.300001, 4)])
def test_free_freight_starts_exactly_at_its_threshold(threshold, units):
    terms = (Supplier("A", free_freight_from=threshold), Truck("Van", 5, max_weight=10))
    plan = solve(event([Item("x", 3, weight=1)], offer("A", "x", 0.1), *terms), EXACT)
    assert (plan.quantities, plan.freight_cost) == ({("A", "x", ""): units}, 0)
    assert plan.deliveries[0].fleet[0].count == 1


def test_a_cheap_item_goes_to_its_lowest_price_beside_a_dear_one():
    offers = [offer(s, "pin", p) for s, p in (("A", 0.0003), ("B", 0.0001), ("C", 0.0002))]
    offers += [offer(s, "ship", 1e9, available=40) for s in "ABC"]
    fees = [Supplier(name, order_cost=10) for name in "ABC"]
    problem = event({"pin": 7, "ship": 100}, *offers, *fees, rule("max share", 0.35))
    assert {key: n for key, n in solve(problem).quantities.items() if key[1] == "pin"} == {
        ("B", "pin", ""): 7
    }


def test_what_is_free_is_not_overbought():
    offers = (offer("A", "x", 0, available=90), offer("B", "x", 0, available=90))
    problem = event({"x": 10}, *offers, rule("min share", 0.3, "B", "x"))
    assert sum(bought(problem).values()) == 10


def test_surplus_meets_a_share_only_if_allowed_and_is_then_noted():
    offers = (offer("A", "x", 100), offer("B", "y", 0.5))
    problem = event({"x": 10, "y": 10}, *offers, rule("max share", 0.5, "A"))
    with pytest.raises(ConflictError):
        solve(problem)
    plan = solve(replace(problem, any_surplus=True))
    assert plan.quantities["B", "y", ""] == 2000
    assert plan.notes == ("More than the demand is bought, to keep a rule: y.",)


def test_scarce_capacity_covers_all_it_can_at_least_cost():
    offers = (offer("A", "x", 1), offer("A", "y", 2), offer("B", "x", 50, available=3))
    plan = solve(event({"x": 6, "y": 6}, *offers, Supplier("A", capacity=7)))
    assert plan.quantities == {("A", "x", ""): 3, ("A", "y", ""): 4, ("B", "x", ""): 3}
    assert (plan.not_covered, plan.status) == (2, "optimal")


@pytest.mark.parametrize("demands", [{}, {"x": 0}, {"x": 5}])
def test_nothing_to_buy_is_an_empty_plan(demands):
    plan = solve(event(demands))
    assert (plan.lines, plan.total_cost, plan.gap) == ((), 0, 0)
    assert plan.not_covered == sum(demands.values())


def test_an_offer_too_heavy_for_its_own_trucks_is_left_out_with_a_note():
    trucks = (Truck("Van", 1, 5, supplier="A"), Truck("Van", 1, 50, supplier="B"))
    offers = (offer("A", "x", 1), offer("B", "x", 2), offer("C", "x", 9))
    plan = solve(event([Item("x", 1, weight=8)], *offers, *trucks))
    assert plan.quantities == {("B", "x", ""): 1}
    assert plan.notes == (
        "No truck is listed for C, so no freight is charged there.",
        "Left out, as no truck of the supplier can take one unit: x from A.",
    )


def test_a_truck_with_no_limit_is_a_flat_charge():
    assert solve(event({"x": 5}, offer("A", "x", 1), Truck("Post", 7))).freight_cost == 7


@pytest.mark.parametrize("terms", [{}, {"pack": 4}, {"moq": 11}])
@pytest.mark.parametrize("demand", [10, 10.5])
def test_the_baselines_ties_go_to_the_first_name(terms, demand):
    offers = [offer(name, "x", 3, **terms) for name in "CAB"]
    assert list(bought(event({"x": demand}, *offers), baseline)) == ["Ax"]


def test_the_baseline_says_what_it_breaks():
    problem = event(
        [Item("x", 10, weight=1)],
        offer("A", "x", 1),
        offer("B", "x", 2),
        Supplier("A", min_order_value=50, source="Suppliers row 2"),
        Truck("Van", 1, 6, max_count=1, supplier="A", source="Trucks row 2"),
        rule("exclude", supplier="A", source="Rules row 2"),
    )
    result = compare(problem)
    assert result.saving == 12 - 20
    assert result.baseline.notes == (
        "The order by price alone could not be placed as it is. "
        "It breaks: A's minimum order value of 50 "
        "(Suppliers row 2); A's count of Van trucks (Trucks row 2); A is excluded (Rules row 2).",
    )


def test_the_baseline_ignores_capacity_and_says_when_it_so_covers_more():
    result = compare(event({"x": 10}, offer("A", "x", 1), Supplier("A", capacity=7)))
    assert (result.baseline.total_cost, result.plan.total_cost, result.plan.bound) == (10, 7, 7)
    assert "A's capacity of 7" in result.baseline.notes[0]
    assert "gets 3 more units than the plan can cover" in result.baseline.notes[1]


def test_the_saving_against_last_price_counts_only_the_demand():
    items = [Item("x", 8, last_price=5), Item("y", 1), Item("z", 1, last_price=9)]
    last = compare(event(items, offer("A", "x", 3, pack=5), offer("A", "y", 1))).last_price
    assert (last.then, last.now, last.items, last.saving) == (40, 30, 1, 10)


@pytest.mark.parametrize("method", ["auto", "plain"])
@pytest.mark.parametrize(
    ("control", "status"), [(Control(0), "time limit"), (CANCELLED, "cancelled")]
)
def test_with_no_time_there_is_still_a_plan_and_a_true_bound(method, control, status):
    plan = solve(paper_problem(), Settings(method=method), control)
    assert (plan.status, plan.total_cost, plan.bound) == (status, 3_641_000, 1_427_000)
    assert plan.gap == pytest.approx(1 - 1427 / 3641)


def test_with_no_time_a_limit_on_suppliers_is_still_kept():
    plan = solve(generate(20, 50, terms=True), control=CANCELLED)
    assert len(plan.deliveries) <= 14
    assert (plan.status, plan.not_covered) == ("cancelled", 0)


def test_rules_that_need_the_solver_get_it_past_the_deadline_unless_cancelled():
    large_order = (Supplier("Supplier 3", min_order_value=500_000),)  # no one line reaches it
    problem = replace(
        paper_problem(), suppliers=large_order, rules=(rule("award", 1, "Supplier 3"),)
    )
    plan = solve(problem, control=Control(0), overtime=math.inf)
    assert plan.not_covered == 0
    assert plan.bound <= solve(problem, EXACT).total_cost <= plan.total_cost
    with pytest.raises(NoPlanError, match="Cancelled"):
        solve(problem, control=CANCELLED)
    with pytest.raises(NoPlanError, match="there may be one"):
        solve(problem, control=Control(0), overtime=0)


def test_a_search_with_no_plan_at_the_deadline_goes_on_and_is_not_started_again(monkeypatch):
    problem, engine, searches = tender(8, 40, 3, SOURCING), search.search, []
    monkeypatch.setattr(search, "search", lambda *a: searches.append(a) or engine(*a))
    plan = solve(problem, control=Control(0), overtime=math.inf)
    assert (len(searches), plan.not_covered) == (1, 0)


@pytest.mark.parametrize("size", [(10, 20), (30, 100)])
def test_cancelling_a_running_solver_keeps_the_best_plan(size):
    heard = []
    control = Control(
        cancelled=lambda: "Looking for the best plan" in heard,
        listener=lambda _, text: heard.append(text),
    )
    result = compare(generate(*size), EXACT, control)
    assert result.plan.status == "cancelled"
    assert result.plan.bound < result.plan.total_cost <= result.baseline.total_cost


def test_cover_that_is_not_proven_the_most_is_never_called_optimal():
    offers = [offer("A", "x", 1), offer("A", "y", 1)]
    offers += [offer("B", "x", 2, available=3), offer("B", "y", 2, available=2)]
    problem = event({"x": 5, "y": 5}, *offers, Supplier("A", capacity=5))
    hurried = solve(problem, control=CANCELLED)
    assert (hurried.status, hurried.not_covered) == ("cancelled", 2)
    assert "possible to cover more" in hurried.notes[-1]
    assert solve(problem).not_covered == 0


def test_a_rising_ladder_stands_in_for_no_dearer_offer_in_the_baseline():
    offers = (offer("A", "x", {0: 1, 10: 5}), offer("B", "x", 6))
    assert bought(event({"x": 10}, *offers), baseline) == {"Ax": 9, "Bx": 1}


def test_rebates_worth_more_than_the_goods_still_give_the_best_plan():
    rebates = (Discount("A", amount=9), Discount("A", 0.5, criteria=criteria({ITEM: "x"})))
    plan = solve(event({"x": 2}, offer("A", "x", 3), *rebates), EXACT)
    assert (plan.total_cost, plan.bound, plan.status) == (-4.5, -4.5, "optimal")
    assert plan.warnings[0].startswith("A's discounts add up to 13.50, on goods of only 9.")
    assert not solve(event({"x": 2}, offer("A", "x", 3), rebates[0]), EXACT).warnings


def test_a_late_offer_is_bought_where_its_bundle_is_the_only_way_to_cover_more():
    items = [needed("x", Need(2, date=day(2))), needed("y", Need(2, date=day(2)))]
    kit = (offer("B", "x", 5, bundle="Kit"), offer("B", "y", 1, bundle="Kit", lead_time=7))
    plan = solve(event(items, *kit, offer("B", "y", 5), today=TODAY), EXACT)
    assert (plan.total_cost, plan.lateness, plan.status) == (22, 0, "optimal")


def test_a_steep_incremental_step_does_not_hide_what_can_be_had():
    ladder = {0: 0.0006, 1: 0.0005, 2: 8e8}
    terms = Supplier("A", min_order_value=0.002, incremental=True)
    problem = event({"x": 2}, offer("A", "x", ladder, available=5), terms)
    assert bought(problem) == {"Ax": 3}
