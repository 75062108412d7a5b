"""From an event to its checked best plan, beside the baseline."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from xlproc.collector import seldom_collecting
from xlproc.control import Control, Status
from xlproc.errors import CheckError, NoPlanError
from xlproc.models.orders.check import check, check_baseline
from xlproc.models.orders.explain.conflict import ConflictError, find_conflict
from xlproc.models.orders.explain.notes import baseline_notes, cover_notes, plan_notes
from xlproc.models.orders.heuristics.baseline import price_first
from xlproc.models.orders.heuristics.construction import construct
from xlproc.models.orders.heuristics.loading import loaded
from xlproc.models.orders.heuristics.polish import polished
from xlproc.models.orders.milp.highs import run_highs
from xlproc.models.orders.milp.integrality import Found
from xlproc.models.orders.milp.matrix import Engine, Floats, Matrix, Outcome
from xlproc.models.orders.optimise import ROUGH_GAP, any_plan, cheapest, in_doubt, most_cover
from xlproc.models.orders.plan import Comparison, Plan, Settings
from xlproc.models.orders.problem import Problem, exceeds
from xlproc.models.orders.task import Task
from xlproc.models.orders.timing import portion
from xlproc.models.orders.validation import validate

GRACE = 0.5  # seconds that the steps around the search get, however little time is left
OVERTIME = 10.0
FINISHING = 2.5  # times what the baseline's check took, kept back to price and check the plan


def solve(
    problem: Problem,
    settings: Settings | None = None,
    control: Control | None = None,
    *,
    overtime: float = OVERTIME,
) -> Plan:
    """The cheapest plan that covers all that can be had, or the best found by the deadline.

    If the rules have let no plan be found by then, the search goes on until its first, for up to
    `overtime` seconds. A second opinion and a conflict then get half as long each. Raises
    InputError for senseless input, and ConflictError if the rules leave no plan.
    """
    return compare(problem, settings, control, overtime=overtime).plan


def baseline(
    problem: Problem, settings: Settings | None = None, control: Control | None = None
) -> Plan:
    """Each item bought alone at its lowest price. Its notes say which terms and rules it breaks."""
    return solve(problem, replace(settings or Settings(), method="price"), control)


@seldom_collecting()
def compare(
    problem: Problem,
    settings: Settings | None = None,
    control: Control | None = None,
    *,
    overtime: float = OVERTIME,
) -> Comparison:
    """The plan that `solve` gives, and the baseline."""
    settings, control = settings or Settings(), control or Control()
    engine_for(settings)  # an unknown solver is refused before any work
    control.report("Buying each item at its lowest price")
    validate(problem)
    task = Task.of(problem)
    by_price = price_first(task, settings)
    least = task.credit.least_cost(by_price.bound)
    by_price = replace(by_price, bound=min(least, by_price.evaluated_cost))
    # Bought need by need, scarce stock may go to the wrong one; otherwise nothing may be missing.
    may_lack = by_price.not_covered if len(problem.sites) > 1 or problem.today else 0.0
    began = time.monotonic()
    broken = check_baseline(problem, by_price, max(may_lack, task.cover.may_lack(problem)))
    control = replace(control, deadline=control.deadline - FINISHING * (time.monotonic() - began))
    by_price = replace(by_price, notes=baseline_notes(by_price, broken))
    if settings.method == "price":
        notes, warnings = plan_notes(task.under(()), by_price)
        plan = replace(by_price, notes=by_price.notes + notes, warnings=warnings)
    else:
        plan = _best(task, by_price, not broken, settings, control, overtime)
        by_price = replace(by_price, notes=by_price.notes + cover_notes(plan, by_price))
    return Comparison.of(problem, plan, by_price)


def engine_for(settings: Settings) -> Engine:
    if settings.solver and settings.solver.upper() != "HIGHS":
        from xlproc.models.orders.milp.pulp_form import engine_named

        return engine_named(settings.solver)
    return run_highs if settings.method == "plain" else _search


def _search(
    matrix: Matrix, control: Control, gap: float, seed: int, start: Floats | None
) -> Outcome:
    """The search is slow to import, and many events are settled without it."""
    from xlproc.models.orders.search import search

    return search(matrix, control, gap, seed, start)


def task_met_by(problem: Problem, plan: Plan) -> Task:
    """The task of covering as much as the plan does, and as soon."""
    task = Task.of(problem)
    task = task.covering(slack=task.cover.missing(plan))
    if problem.allow_late or not problem.today:
        return task
    return task.covering(
        lateness=plan.lateness, punctual=not plan.lateness and _on_due_dates(problem, plan)
    )


def _on_due_dates(problem: Problem, plan: Plan) -> bool:
    due = {(need.site, need.date) for item in problem.items for need in item.needs}
    return all((d.site, d.date) in due or (d.site, None) in due for d in plan.deliveries)


def finished(task: Task, found: Found[Plan], gap: float, control: Control) -> Plan:
    """The plan that was found, polished, with its status, bound and notes, and checked."""
    assert found.answer is not None
    bound, answer = max(task.credit.least_cost(0.0), found.bound), found.answer
    if not task.problem.allow_late:
        task = task.covering(lateness=answer.lateness)
    most = bound / (1 - gap) if gap < 1 else math.inf
    plan = polished(task, answer, most, portion(control, least=GRACE))
    cost, status = plan.evaluated_cost, Status.OPTIMAL
    notes, warnings = plan_notes(task, plan)
    if Found(plan, cost, bound, status).within(0.0):
        bound = cost
    elif not Found(plan, cost, bound, status).within(gap):
        status = Status.CANCELLED if found.status is Status.CANCELLED else Status.TIME_LIMIT
        if found.status is Status.OPTIMAL:
            notes += ("The solver could not prove this plan the best: the figures span too much.",)
    if found.doubt:
        status, notes = found.status, (*notes, found.doubt)
    plan = replace(plan, status=status, bound=bound, notes=notes, warnings=warnings)
    return check(task.problem, plan, task.cover.may_lack(task.problem), found.bound)


def _best(
    task: Task,
    by_price: Plan,
    unbroken: bool,
    settings: Settings,
    control: Control,
    overtime: float,
) -> Plan:
    problem, gap, engine = task.problem, settings.gap, engine_for(settings)
    valid = unbroken and task.cover.met_by(by_price)
    as_it_is = Found(by_price, by_price.evaluated_cost, by_price.bound, Status.OPTIMAL)
    if valid and as_it_is.within(0.0) and not by_price.lateness:  # nothing ties the items together
        return finished(task, as_it_is, gap, control)
    unavoidable, start = 0.0, by_price  # units on offer that are proven to be out of reach
    if not valid:
        start = loaded(problem, construct(task))
        free = task.under(())
        covered = task.accepts(start) or free.accepts(start)
        if not covered and problem.active_rules:
            covered = free.accepts(loaded(problem, construct(free)))
        if not (covered or problem.today):  # the search packs tight capacities best
            full = cheapest(free, portion(control, 0.3, GRACE), 1.0, start, engine).answer
            covered, start = full is not None, full or start
        if not covered:
            control.report("Finding how much can be had")
            cover = most_cover(task, portion(control, 0.5, GRACE))
            task = task.covering(slack=cover.objective)
            unavoidable = cover.objective if cover.within(0.0) else max(0.0, cover.bound)
            start = task.cheapest_of([start, cover.answer]) or start
    patient = replace(control, last_deadline=max(control.deadline, time.monotonic()) + overtime)
    found = cheapest(task, patient, gap, start, engine, settings.seed)
    if found.answer is None:
        found = _second_opinion(task, found, settings, control, overtime / 2)
    if not task.cover.slack:
        found = replace(found, bound=max(found.bound, by_price.bound))
    if found.answer and exceeds(task.cover.missing(found.answer), unavoidable):
        found = in_doubt(found, "cover more of the demand", control)
    return finished(task, found, gap, control)


def _second_opinion(
    task: Task, failed: Found[Plan], settings: Settings, control: Control, overtime: float
) -> Found[Plan]:
    """Having no plan is a grave answer, so the question is put again, with costs left out."""
    left = portion(control, 0.25) if failed.impossible else portion(control, least=overtime)
    found = any_plan(task, left if failed.impossible else portion(left, 0.4))
    if found.answer or not (found.impossible or failed.impossible or control.cancelled()):
        # A plan that was found with no regard to cost is only a start.
        engine = engine_for(settings) if failed.status is Status.TIME_LIMIT else run_highs
        left = portion(control, least=max(GRACE if found.answer else 0.0, left.remaining()))
        gap = settings.gap if control.remaining() else max(settings.gap, ROUGH_GAP)
        found = cheapest(task, left, gap, found.answer, engine, settings.seed + 1)
        if found.answer:
            status = found.status if gap == settings.gap else failed.status
            return replace(found, status=status)
    if found.impossible or failed.impossible:
        raise ConflictError(find_conflict(task, portion(control, least=overtime)))
    if found.status is Status.CANCELLED:
        raise NoPlanError("Cancelled before any plan that keeps the rules was found.")
    if found.status is Status.TIME_LIMIT:
        raise NoPlanError(
            "Time ran out before a plan that keeps the rules was found, though there may be one. "
            "Raise time_limit, or ease the rules."
        )
    raise CheckError("The solver found no plan that passes the check: the figures span too much.")
