"""What each rule costs: the best plan with it, less the best plan without it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlproc.control import Control, Status
from xlproc.models.orders.check import breaches
from xlproc.models.orders.cover import least_spend
from xlproc.models.orders.explain.scenarios import Scenario, scenario_plan
from xlproc.models.orders.optimise import cheapest
from xlproc.models.orders.plan import Plan, Settings
from xlproc.models.orders.problem import Problem, Rule, exceeds
from xlproc.models.orders.solve import engine_for, finished, solve, task_met_by
from xlproc.models.orders.timing import portion
from xlproc.wording import amount, counted


@dataclass(frozen=True, slots=True)
class RuleCost:
    """The true cost lies from `low` to `high`; `cost` is the difference between the plans found.

    All three are None if no plan was found for the rule's scenario. `cost` is None too if time ran
    out before any saving was found, as 0 would mislead.
    """

    rule: Rule
    cost: float | None
    low: float | None
    high: float | None
    proven: bool  # both plans are within the gap of the best
    note: str = ""


def rule_costs(
    problem: Problem,
    plan: Plan,
    settings: Settings | None = None,
    control: Control | None = None,
    scenarios: Sequence[Scenario] = (),
) -> tuple[RuleCost, ...]:
    """The cost of each rule, given the problem's plan. A scenario's rule is costed within it.

    The `scenarios` that are given are not solved again, so the two views agree.
    """
    settings, control = settings or Settings(), control or Control()
    if settings.method == "price":  # the baseline heeds no rule, so would show no cost
        settings = replace(settings, method="auto")
        plan = solve(problem, settings, portion(control, 1 / 2))
    plans = {"": plan} | {scenario.name: scenario.plan or scenario.note for scenario in scenarios}
    sizes = Counter(rule.scenario for rule in problem.rules)
    task, costs = task_met_by(problem, plan), []
    least_goods = sum(least_spend(task.ladders, task.cover).values())
    floor = task.credit.least_cost(least_goods)  # under any rules
    for n, rule in enumerate(problem.rules):
        left = len(problem.rules) - n
        control.report(f"Costing rule {n + 1} of {len(problem.rules)}")
        if rule.scenario not in plans:
            time = portion(control, 1 / (left + 1))
            plans[rule.scenario] = scenario_plan(problem, rule.scenario, plan, settings, time)
        if isinstance(known := plans[rule.scenario], str):
            costs.append(RuleCost(rule, None, None, None, False, known))
            continue
        others = problem.with_rules(problem.rules[:n] + problem.rules[n + 1 :])
        free = replace(known, status=Status.TIME_LIMIT, bound=0.0)
        if rule.scenario and sizes[rule.scenario] == 1:
            free = plan
        elif not control.stop_reason():
            # A late plan may be late because of the rule.
            without = task.under(others.in_scenario(rule.scenario).rules)
            if known.lateness or rule.scenario:
                without = without.covering(lateness=None, punctual=False)
            time, engine = portion(control, 1 / left), engine_for(settings)
            found = cheapest(without, time, settings.gap, known, engine, settings.seed)
            free = replace(free, bound=min(max(0.0, found.bound), known.evaluated_cost))
            if found.answer and (found.answer is not known or found.within(settings.gap)):
                free = finished(without, found, settings.gap, time)
        free = replace(free, bound=max(free.bound, floor))
        costs.append(_cost(problem.in_scenario(rule.scenario), rule, known, free))
    return tuple(costs)


def _cost(problem: Problem, rule: Rule, plan: Plan, free: Plan) -> RuleCost:
    proven = plan.status is Status.OPTIMAL and free.status is Status.OPTIMAL
    with_it, without = plan.evaluated_cost, free.evaluated_cost
    low, high, notes = plan.bound - without, with_it - free.bound, []
    if exceeds(plan.lateness, free.lateness) and not problem.allow_late:
        cost = with_it - without  # being later can be cheaper, so this may be negative
        later = counted(plan.lateness - free.lateness, "unit-day")
        notes.append(f"It also makes goods later, by {later}.")
    else:
        # A cheaper plan that keeps the rule anyway is a better plan with it, not the rule's cost.
        if without < with_it and not breaches(problem, free):
            with_it = without
        cost = max(0.0, with_it - without)
        low, high = min(cost, max(0.0, low)), max(cost, with_it - free.bound)
    if not proven:
        notes.append(
            f"The search was cut short: the cost is between {amount(low)} and {amount(high)}."
        )
    return RuleCost(rule, cost if cost or proven else None, low, high, proven, " ".join(notes))
