"""The default way to solve the order model: a search that is told its structure, on top of HiGHS.

Where a few offers cover an item, its breaks, minimums and packs make the plain relaxation weak, so
they are settled item by item, in `patterns`. Where an item takes many small offers, the relaxation
is close to the truth, and the work lies in `rounding` it. With sites and dates, items have
`schedules`. Each goes in rounds of doubling effort, counted in work, so that the clock can only cut
the path short. When the rounds stop paying, HiGHS takes the exact model and the best plan, to
finish the proof.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from xlproc.control import Control, Status
from xlproc.models.orders.milp.highs import run_highs
from xlproc.models.orders.milp.matrix import Floats, Matrix, Outcome
from xlproc.models.orders.search.companion import Companion
from xlproc.models.orders.search.incumbent import Incumbent, InterruptedSearchError
from xlproc.models.orders.search.neighbourhoods import complete
from xlproc.models.orders.search.params import SearchParams
from xlproc.models.orders.search.patterns.decomposition import Decomposition
from xlproc.models.orders.search.patterns.rounds import PatternRounds
from xlproc.models.orders.search.rounding.cuts import without_dominated_fleets
from xlproc.models.orders.search.rounding.rounds import RoundingRounds
from xlproc.models.orders.search.schedules.rounds import ScheduleRounds
from xlproc.models.orders.search.subproblem import tightened
from xlproc.models.orders.timing import portion

__all__ = ["SearchParams", "search"]

PARAMS = SearchParams()


def search(
    matrix: Matrix,
    control: Control,
    gap: float,
    seed: int,
    start: Floats | None,
    params: SearchParams = PARAMS,
) -> Outcome:
    """Solve to within `gap`, or until the control says stop. The bound is for all of `matrix`."""
    if matrix.strict or not matrix.integral.any() or not len(matrix.value):
        return run_highs(matrix, control, gap, seed, start)
    incumbent = Incumbent(matrix, control, gap, params)
    companion = Companion(incumbent, control.deadline, seed)
    try:
        outcome = _in_rounds(incumbent, companion, seed, start)
    finally:
        companion.dismiss()
    return outcome if outcome.status is Status.OPTIMAL else companion.bettered(outcome)


def _in_rounds(
    incumbent: Incumbent, companion: Companion, seed: int, start: Floats | None
) -> Outcome:
    matrix, params, rounds, began = incumbent.matrix, incumbent.params, None, time.monotonic()
    try:
        complete(incumbent, start)
        rounds = _rounds(incumbent, companion, np.random.default_rng(seed % 2**32))
        effort, paid = 1, True
        while (
            not incumbent.is_settled
            and rounds.bound < math.inf
            and (paid or effort <= rounds.patience)
        ):
            before = incumbent.cost
            rounds.play(effort)
            if incumbent.best is None and _has_no_point(incumbent, time.monotonic() - began):
                return Outcome(None, math.inf, Status.OPTIMAL)
            paid = effort > 1 and incumbent.cost < before - params.least_gain * abs(incumbent.cost)
            effort *= 2
        exact = matrix if incumbent.is_settled else rounds.finish()
    except InterruptedSearchError as stop:
        incumbent.raise_bound(rounds.bound if rounds else -math.inf)
        return incumbent.outcome(stop.status)
    if incumbent.is_settled:
        return incumbent.outcome(Status.OPTIMAL)
    return _prove(exact, incumbent, seed)


def _rounds(
    incumbent: Incumbent, companion: Companion, rng: np.random.Generator
) -> PatternRounds | ScheduleRounds | RoundingRounds:
    matrix, params, structure = incumbent.matrix, incumbent.params, incumbent.matrix.structure
    if structure and len(structure.schedule.column) > max(params.few_flows, len(structure.amount)):
        return ScheduleRounds(incumbent, rng)
    if structure and not structure.may_fall_short and len(matrix.cost) > params.tiny:
        largest = np.zeros(len(structure.wanted))
        np.maximum.at(largest, structure.item, structure.high)
        suits = (largest >= params.large_offer * structure.wanted) & ~structure.scheduled
        if suits[structure.item].mean() >= params.least_patterned:
            matrix = tightened(without_dominated_fleets(matrix, params))
            split = Decomposition(matrix, structure, incumbent.poll, params)
            if split.is_worthwhile:
                return PatternRounds(incumbent, companion, split, rng)
    return RoundingRounds(incumbent, rng)


def _has_no_point(incumbent: Incumbent, seconds: float) -> bool:
    """Ask HiGHS for any point at all, which it finds or rules out far sooner than a cheap one."""
    matrix = replace(incumbent.matrix, cost=np.zeros_like(incumbent.matrix.cost))
    control = portion(incumbent.control, 0.0, min(max(seconds, 1.0), incumbent.control.remaining()))
    outcome = run_highs(matrix, control, 0.0, 0, None)
    complete(incumbent, outcome.values)
    return outcome.infeasible


def _prove(exact: Matrix, incumbent: Incumbent, seed: int) -> Outcome:
    """Hand over to HiGHS. `exact` holds a best plan, if there is any."""
    start, target = incumbent.best, incumbent.enough
    outcome = run_highs(
        exact, incumbent.control, incumbent.gap, seed, start, objective_target=target
    )
    if incumbent.best is None and outcome.values is None and outcome.status is Status.OPTIMAL:
        return outcome
    return incumbent.joined(outcome)
