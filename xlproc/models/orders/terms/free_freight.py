"""Free Freight From: from this goods value on, a delivery's trucks cost nothing."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xlproc.errors import Fault
from xlproc.models.orders.faults import supplier_faults
from xlproc.models.orders.milp.model import Model
from xlproc.models.orders.milp.statement import NOTHING, Sum
from xlproc.models.orders.plan import Delivery, DeliveryKey
from xlproc.models.orders.problem import Problem, exceeds
from xlproc.models.orders.terms.effect import Cause, Effect, Obstacle
from xlproc.models.orders.terms.term import Burden, Links, Push
from xlproc.wording import figure


class FreeFreight(Burden):
    links = Links.DELIVERY

    def applies(self, problem: Problem) -> bool:
        offered = any(terms.free_freight_from < math.inf for terms in problem.suppliers)
        return offered and bool(problem.trucks)

    def forbids(self, problem: Problem) -> bool:
        return False

    def minds_dates(self, problem: Problem) -> bool:
        return False

    def faults(self, problem: Problem) -> Iterator[Fault]:
        return supplier_faults(problem, "Free Freight From", "free_freight_from", math.inf)

    def pushes(self, problem: Problem) -> Iterator[Push]:
        for terms in problem.suppliers:
            if terms.free_freight_from < math.inf and problem.needs_trucks(terms.name):
                yield Push(terms.name, value=terms.free_freight_from)

    def obstacles(self, problem: Problem, effect: Effect) -> Iterator[Obstacle]:
        for (name, _, _), before, after, _ in effect.deliveries:
            least = problem.supplier[name].free_freight_from
            lost = exceeds(least, after.goods) and not exceeds(least, before.goods)
            if lost and problem.needs_trucks(name):
                yield Obstacle(Cause.FREIGHT, f"{name} carries free only from {figure(least)}")


def is_free(problem: Problem, delivery: Delivery) -> bool:
    return not exceeds(problem.supplier[delivery.supplier].free_freight_from, delivery.goods)


def free_switch(model: Model, key: DeliveryKey) -> Sum:
    """A switch that can be on only from the threshold on; nothing if there is no threshold."""
    threshold = model.problem.supplier[key[0]].free_freight_from
    if threshold == math.inf:
        return NOTHING
    switch = model.threshold(model.about_delivery("free_freight", key), key[0], threshold)
    goods = model.goods(model.loose(model.on_delivery[key]), enough=threshold, most=True)
    model.claim(model.about_delivery("free_from", key), switch * threshold, switch, goods)
    return switch
