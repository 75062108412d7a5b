"""The default search on events beyond brute force, and its ways for large events on small ones."""

import math
import sys
from functools import partial
from itertools import count

import pytest

from tests.models.orders import brute
from tests.models.orders.events import seeds, small_event
from tests.models.orders.tenders import tender_event
from xlproc.control import Control
from xlproc.models.orders import Settings, search, solve
from xlproc.models.orders.generate import generate
from xlproc.models.orders.optimise import most_cover
from xlproc.models.orders.search import SearchParams
from xlproc.models.orders.search.incumbent import Incumbent

BY_PATTERNS = {"tiny": 0, "large_offer": 0.0, "least_patterned": 0.01, "most_misjudged": 9.0}
NARROW_BEAM = BY_PATTERNS | {"beam": 1, "branches": (1,), "most_lines": 2}
ALL_HEAVY = BY_PATTERNS | {"heavy_item": 0.0, "false_hope": -9.0}
BY_ROUNDING = {
    **{"tiny": 0, "least_patterned": 2.0, "exact_up_to": 0, "one_tree": 0, "rough_first": 0},
    **{"lines_per_supplier": 1, "lines_per_item": 1},
    **{"many_counts": 0, "rounded_singly": 2, "rounded_up": 1},
}


@pytest.fixture
def tune(monkeypatch):
    engine = search.search

    def tune(**params):
        monkeypatch.setattr(search, "search", partial(engine, params=SearchParams(**params)))

    return tune


@pytest.fixture
def bounds(monkeypatch):
    """Every bound that the search claims on its way, before a plan's cost caps it."""
    claimed, raise_bound = [], Incumbent.raise_bound

    def noted(incumbent, bound):
        if bound < math.inf and not incumbent.matrix.lower.any():
            claimed.append(bound * incumbent.matrix.cost_unit)
        raise_bound(incumbent, bound)

    def anew(*arguments):
        claimed.clear()  # those were about a full cover, which cannot be had
        return most_cover(*arguments)

    monkeypatch.setattr(Incumbent, "raise_bound", noted)
    monkeypatch.setattr(sys.modules[solve.__module__], "most_cover", anew)
    return claimed


@pytest.mark.parametrize("draw", [small_event, tender_event])
@pytest.mark.parametrize(
    "way",
    [BY_PATTERNS, NARROW_BEAM, ALL_HEAVY, BY_ROUNDING],
    ids=["patterns", "narrow", "heavy", "rounding"],
)
def test_each_way_matches_brute_force_and_never_claims_more(way, draw, tune, bounds):
    tune(**way)
    claims = 0
    for seed in seeds(20, 400):
        if (expected := brute.best(problem := draw(seed))).cost == math.inf:
            continue
        bounds.clear()
        plan = solve(problem, Settings(gap=0))
        assert plan.evaluated_cost == pytest.approx(expected.cost, rel=1e-9), seed
        assert (plan.status, plan.not_covered) == ("optimal", expected.uncovered), seed
        assert max(bounds, default=0) <= expected.cost * (1 + 1e-6) + 1e-9, seed
        claims += bool(bounds)
    assert claims


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize(("seed", "terms"), [(1, False), (2, False), (3, True)])
def test_wherever_it_is_stopped_the_bound_is_true(seed, terms, large, tune):
    problem = generate(5, 4, seed, terms=terms)
    least = solve(problem, Settings(method="plain", gap=0)).total_cost
    if large:
        tune(**BY_ROUNDING)
    plans = [solve(problem, Settings(gap=0), stopping_after(n)) for n in (10, 20, 40, 80, 160)]
    assert plans[0].status == "cancelled"
    for plan in plans:
        assert plan.bound <= least * (1 + 1e-9)
        assert plan.total_cost >= least * (1 - 1e-9)
    assert solve(problem, Settings(gap=0)).total_cost == pytest.approx(least, rel=1e-9)


def stopping_after(polls):
    asked = count()
    return Control(cancelled=lambda: next(asked) >= polls)


@pytest.mark.parametrize("batches", [False, True])
def test_a_large_event_comes_near_its_bound_without_the_whole_model(batches, tune, monkeypatch):
    monkeypatch.setattr(search, "run_highs", lambda *_, **__: pytest.fail("HiGHS had to finish"))
    if batches:
        tune(many_counts=30)
    plan = solve(generate(50, 200, seed=1), Settings(gap=0.0025))
    assert plan.status == "optimal"
    assert plan.gap <= 0.0025


def test_the_same_event_gives_the_same_plan():
    first, second = (solve(generate(12, 20, seed=1), Settings(gap=0.02)) for _ in range(2))
    assert first == second
