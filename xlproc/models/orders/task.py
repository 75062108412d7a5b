"""An event together with what a plan for it must cover, and the exact model of the two."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from xlproc.control import Control, Status
from xlproc.models.orders.assemble import assemble
from xlproc.models.orders.check import breaches
from xlproc.models.orders.cover import Cover, least_spend, on_offer
from xlproc.models.orders.ladder import Ladders, ladders_of
from xlproc.models.orders.milp.big_m import BigM
from xlproc.models.orders.milp.demand import state_demand
from xlproc.models.orders.milp.matrix import Floats
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.milp.points import orders_at
from xlproc.models.orders.plan import DeliveryKey, Plan
from xlproc.models.orders.problem import Key, Problem, Rule, Supplier
from xlproc.models.orders.routes import ONLY_DROP, Drop, Sharing, Timetable, least_delays
from xlproc.models.orders.terms import terms_of
from xlproc.models.orders.terms.term import Credit, Links, Term


class StoppedError(Exception):
    """The control ended the work before the model was built."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


@dataclass(frozen=True)
class Task:
    problem: Problem
    ladders: Ladders
    cover: Cover
    priced: bool = True  # if not, any valid plan will do, and the model is far smaller
    one_date: bool = False  # an item with one need comes at once; this rules out plans

    @classmethod
    def of(cls, problem: Problem, cover: Cover | None = None) -> Task:
        """By default, the task of covering all that is on offer."""
        ladders = ladders_of(problem)
        return cls(problem, ladders, cover or on_offer(problem, ladders))

    def under(self, rules: Iterable[Rule]) -> Task:
        return replace(self, problem=self.problem.with_rules(rules))

    def in_totals(self) -> Task:
        return replace(self, problem=self.problem.in_totals())

    def alone(self, items: Collection[str]) -> Task:
        """These items with no rule and no supplier's term: a relaxation of their part."""
        problem = self.problem
        breaks = (
            Supplier(terms.name, incremental=terms.incremental) for terms in problem.suppliers
        )
        few = replace(
            problem.in_totals(),
            items=tuple(item for item in problem.items if item.name in items),
            offers=tuple(offer for offer in problem.offers if offer.item in items),
            suppliers=tuple(breaks),
            rules=(),
            clauses=(),
        )
        ladders = {key: ladder for key, ladder in self.ladders.items() if key[1] in items}
        wanted = {item: self.cover.quantities.get(item, 0.0) for item in items}
        return Task(few, ladders, replace(self.cover, quantities=wanted), self.priced)

    def covering(self, **changes: float | None) -> Task:
        return replace(self, cover=replace(self.cover, **changes))  # type: ignore[arg-type]

    def accepts(self, plan: Plan) -> bool:
        # A start is asked about at several steps, and a large one takes long to check.
        if not (self._accepted and self._accepted[0] is plan):
            if not self.cover.met_by(plan) or breaches(self.problem, plan):
                return False
            self._accepted[:] = [plan]
        return True

    @cached_property
    def _accepted(self) -> list[Plan]:
        return []

    def cheapest_of(self, plans: Iterable[Plan | None]) -> Plan | None:
        ranked = sorted((plan for plan in plans if plan), key=lambda plan: plan.evaluated_cost)
        return next(filter(self.accepts, ranked), None)

    @property
    def terms(self) -> list[Term]:
        return [t for t in terms_of(self.problem) if self.priced or t.forbids(self.problem)]

    @property
    def credit(self) -> Credit:
        """The most that all terms together can take off a plan's cost."""
        credits = [term.credit(self.problem) for term in terms_of(self.problem)]
        return Credit(sum(own.share for own in credits), sum(own.amount for own in credits))

    def drops(self) -> dict[Key, tuple[Drop, ...]]:
        """Where and when each offer may be delivered. Offers that cannot be are left out."""
        if not self.problem.today and not any(item.split for item in self.problem.items):
            return dict.fromkeys(self.ladders, ONLY_DROP)
        offers = [(ladder.offer, ladder.sites) for ladder in self.ladders.values()]
        punctual = self.cover.punctual and self.problem.today
        patience = least_delays(self.problem, offers) if punctual else None
        table = Timetable(self.problem, offers, patience, self._sharing())
        found = (table.drops(offer, sites) for offer, sites in offers)
        drops = {key: own for key, own in zip(self.ladders, found, strict=True) if own}
        if self.one_date:
            drops |= {
                k: own[:1] for k, own in drops.items() if len(self.problem.item[k[1]].needs) == 1
            }
        return drops

    def _sharing(self) -> Sharing:
        terms = self.terms
        if not any(term.links in (Links.DELIVERY, Links.EVERYTHING) for term in terms):
            return Sharing.NONE
        minded = any(term.minds_dates(self.problem) for term in terms)
        return Sharing.ALL if minded or self.problem.max_early < math.inf else Sharing.EARLIEST

    def model(
        self,
        control: Control,
        ceiling: float = math.inf,
        open_price: tuple[Key, float] | None = None,
        single_trucks: Mapping[DeliveryKey, int] | None = None,
        cautious: bool = False,
    ) -> Model:
        """The model, which need not hold plans that cost more than `ceiling`.

        `open_price` names an offer, priced at 0, that may have any value, and a guess at its unit
        price. For the deliveries in `single_trucks`, that many trucks of each kind are loaded one
        by one.
        """
        _poll(control)
        problem, terms, drops, credit = self.problem, self.terms, self.drops(), self.credit
        ladders = [self.ladders[key] for key in drops]
        scheduled = {item.name for item in problem.items if len(item.needs) > 1}
        if problem.today:
            early = not self.one_date and any(term.minds_dates(problem) for term in terms)
            delays = {key: own[0].serves[0][1] for key, own in drops.items()}
            scheduled |= {k[1] for k, days in delays.items() if days > 0 or (days and early)}
            scheduled |= {key[1] for key, own in drops.items() if len(own) > 1}
        most_goods = (
            (ceiling + credit.amount) / (1 - credit.share) if credit.share < 1 else math.inf
        )
        spread = [len(own) * (key[1] in scheduled) for key, own in drops.items()]
        pushes = (push for term in terms for push in term.pushes(problem))
        floors = least_spend(self.ladders, self.cover)
        reach = BigM(problem, ladders, spread).limits(pushes, floors, most_goods)
        _poll(control)
        model = Model(problem, ladders, list(drops.values()), reach, scheduled, most_goods)
        model.prepare(self.cover, single_trucks or {}, cautious, credit.least_cost)
        if open_price and open_price[0] in model.offer_rank:
            key, model.open_guess = open_price
            value = model.add(model.about("value", *key[:2]), 1e4, integral=False)
            model.open_offer, model.open_parts = model.offer_rank[key], model.pick_offer(key)
            model.open_value = value * (min(most_goods, 1e3 * ceiling) / 1e4)
        for term in terms:
            _poll(control)
            term.state(model)
        state_demand(model)
        model.nest_used()
        model.keep_to_one_stretch()
        model.objective = model.total_cost()
        return model

    def refined(self, model: Model, values: Floats) -> Task:
        """The same task, whose model is exact at this point in the values that it estimates."""
        pooled: dict[Key, float] = defaultdict(float)
        for order in orders_at(model, values):
            pooled[order.key] += order.quantity
        ladders = dict(self.ladders)
        for key, quantity in pooled.items():
            if model.offer_rank[key] in model.estimated:
                reach = model.most_quantity(model.pick_offer(key))
                ladders[key] = ladders[key].split_at(quantity, reach)
        return replace(self, ladders=ladders)

    def plan_at(self, model: Model, values: Floats) -> Plan | None:
        """The plan that a solver's point stands for, with no truck loaded yet, if it is valid."""
        by_totals = self.in_totals()
        # Surplus is easiest to understand on an item's dearest line, if the shares allow that.
        for witness in (False, True) if len(model.part) > model.parts else (False,):
            plan = assemble(self.problem, orders_at(model, values, witness))
            if by_totals.accepts(plan):
                return plan
        return None


def _poll(control: Control) -> None:
    if status := control.stop_reason():
        raise StoppedError(status)
