"""A second simulator of the network world, written from the model's description alone.

It shares no code with the product. It keeps every order and batch in a list and adds them up
afresh whenever it needs a total. It plays scenario documents without chance: demands and times are
numbers or series, and outages are scripted.
"""

import math
from dataclasses import dataclass

TINY = 1e-9
OUTSIDE = ""  # the outside customer, or the unlimited source; it sorts before every name


@dataclass
class Order:
    period: int
    customer: str
    units: float


@dataclass
class Batch:
    time: int  # working periods left in a processor, or the period of arrival on a link
    units: float
    item: object = None


def value_in(period, distribution):
    if isinstance(distribution, dict):
        return distribution["values"][(period - 1) % len(distribution["values"])]
    return distribution


def least(distribution):
    return min(distribution["values"]) if isinstance(distribution, dict) else distribution


def split(units, time):
    """The whole times on either side of a time, each with the units that keep the mean."""
    whole = math.floor(time)
    return [(whole, units * (1 - (time - whole))), (whole + 1, units * (time - whole))]


class Stage:
    def __init__(self, name, table):
        self.name, self.table = name, table
        self.links = table.get("suppliers", {})
        self.policy = table.get("policy", {"level": 0})
        self.capacity = table.get("capacity", math.inf)
        self.choices = {} if self.links else {OUTSIDE: []}
        for supplier in sorted(self.links, key=lambda s: self.links[s].get("rank", math.inf)):
            self.choices.setdefault(self.item_from(supplier), []).append(supplier)
        self.queue = dict.fromkeys(self.choices, 0)
        self.buffer = table.get("initial_stock", self.policy["level"])
        self.book, self.in_process, self.travelling = [], [], []

    def item_from(self, supplier):
        unnamed = ("any",) if self.table.get("sourcing") == "backup" else ("only", supplier)
        return self.links[supplier].get("item", unnamed)

    def quantity(self, item):
        return self.links[self.choices[item][0]].get("quantity", 1) if self.links else 1

    def owes(self, customer=None):
        return sum(order.units for order in self.book if customer in (None, order.customer))

    def startable(self):
        return min(units / self.quantity(item) for item, units in self.queue.items())

    def begin(self, period, events):
        tables = [self.table, *(event for event in events if self.name in event["hits"])]
        spells = [s for table in tables for s in table.get("disruption", {"down": []})["down"]]
        self.down = any(first <= period <= last for first, last in spells)
        self.demand = value_in(period, self.table.get("demand", 0))
        self.book.append(Order(period, OUTSIDE, self.demand))
        self.assigned = self.premiums = self.on_time = self.outside_on_time = self.lost = 0
        self.ordered = False

    def room(self):
        return 0 if self.down else max(0, self.capacity - self.startable() - self.assigned)


class Network:
    def __init__(self, document):
        self.document = document
        tables = document.get("suppliers", {}) | document["firms"]
        self.stages = {name: Stage(name, tables[name]) for name in sorted(tables)}
        self.tiers = [
            [stage for stage in self.stages.values() if self.tier(stage) == tier]
            for tier in range(len(tables))
        ]

    def tier(self, stage):
        customers = [other for other in self.stages.values() if stage.name in other.links]
        return max((1 + self.tier(customer) for customer in customers), default=0)

    def run(self):
        """A row for each period and stage, without the warm-up."""
        rows = []
        for period in range(1 - self.document.get("warmup", 0), self.document["periods"] + 1):
            self.period = period
            for stage in self.stages.values():
                stage.begin(self.period, self.document.get("events", {}).values())
            for stage in self.stages.values():
                loses = stage.table.get("shortage") == "lost"
                stage.doomed = max(0, stage.demand - self.could_ship(stage)) if loses else 0
            for tier in self.tiers:
                self.order(tier)
            for tier in reversed(self.tiers):
                for stage in tier:
                    self.work(stage)
            rows += [self.close(stage) for stage in self.stages.values()]
        return [row for row in rows if row["period"] >= 1]

    def could_ship(self, stage):
        """The most in this period, if all that could reach it at once did."""
        if stage.down:
            return 0
        finished = stage.buffer + sum(batch.units for batch in stage.in_process if batch.time == 1)
        making = stage.table.get("processing_time", 0)
        if value_in(self.period, making) >= 1:
            return finished
        inputs = [self.could_have(stage, item) / stage.quantity(item) for item in stage.choices]
        most = finished + min(stage.capacity, *inputs)
        if stage.table.get("shortage") == "lost":
            # The part of an order that takes a period must fit under the level when it comes.
            lead = min(
                (least(link.get("lead_time", 0)) for link in stage.links.values()), default=0
            )
            if lead < 1 and (slow := 1 - (1 - lead) * (1 - least(making))):
                return min(most, max(stage.policy["level"], finished) / slow)
        return most

    def could_have(self, stage, item):
        due = (b.units for b in stage.travelling if b.item == item and b.time == self.period)
        near = (
            self.could_ship(self.stages[name])
            for name in stage.choices[item]
            if value_in(self.period, stage.links[name].get("lead_time", 0)) < 1
        )
        return stage.queue[item] + sum(due) + sum(near) if stage.links else math.inf

    def need(self, stage, item):
        coming = stage.queue[item]
        coming += sum(batch.units for batch in stage.travelling if batch.item == item)
        coming += sum(self.stages[name].owes(stage.name) for name in stage.choices[item])
        position = stage.buffer + sum(batch.units for batch in stage.in_process) - stage.owes()
        position += coming / stage.quantity(item) + stage.doomed
        level = stage.policy["level"]
        if position > stage.policy.get("reorder_point", level) + TINY or level - position < TINY:
            return 0
        stage.ordered = True
        return (level - position) * stage.quantity(item)

    def order(self, tier):
        needs = {(stage, item): self.need(stage, item) for stage in tier for item in stage.choices}

        def place(stage, item, name, units):
            self.stages[name].book.append(Order(self.period, stage.name, units))
            self.stages[name].assigned += units
            stage.premiums += units * stage.links[name].get("premium", 0)
            needs[stage, item] -= units

        for stage, item in needs:
            if not stage.links:
                stage.queue[item] += needs[stage, item]
            elif len(stage.choices[item]) == 1:
                place(stage, item, stage.choices[item][0], needs[stage, item])
        for choice in range(len(self.stages)):
            for stage, item in needs:
                for name in stage.choices[item][choice : choice + 1]:
                    place(stage, item, name, min(needs[stage, item], self.stages[name].room()))
        for stage, item in needs:
            if stage.links:
                place(stage, item, stage.choices[item][0], needs[stage, item])

    def work(self, stage):
        for batch in stage.travelling:
            if batch.time == self.period:
                stage.queue[batch.item] += batch.units
        stage.travelling = [batch for batch in stage.travelling if batch.time > self.period]
        if stage.down:
            return
        for batch in stage.in_process:
            batch.time -= 1
        started = min(stage.startable(), stage.capacity)
        for item in stage.queue:
            stage.queue[item] -= started * stage.quantity(item)
        time = value_in(self.period, stage.table.get("processing_time", 0))
        stage.in_process += [Batch(whole, units) for whole, units in split(started, time)]
        stage.buffer += sum(batch.units for batch in stage.in_process if batch.time == 0)
        stage.in_process = [batch for batch in stage.in_process if batch.time > 0]
        self.allocate(stage)

    def allocate(self, stage):
        rule = self.document.get("allocation", "oldest_first")
        share = min(1, stage.buffer / stage.owes()) if stage.owes() > TINY else 1
        quotas = {
            order.customer: stage.owes(order.customer) * share
            if rule == "proportional"
            else math.inf
            for order in stage.book
        }
        stage.book.sort(key=lambda order: (order.period, order.customer))
        if rule == "priority":
            stage.book.sort(key=lambda order: order.customer)
        for order in stage.book:
            units = min(order.units, stage.buffer, quotas[order.customer])
            quotas[order.customer] -= units
            self.ship(stage, order, units)

    def ship(self, stage, order, units):
        order.units -= units
        stage.buffer -= units
        if order.period == self.period:
            stage.on_time += units
            stage.outside_on_time += units if order.customer == OUTSIDE else 0
        if order.customer != OUTSIDE:
            customer = self.stages[order.customer]
            time = value_in(self.period, customer.links[stage.name].get("lead_time", 0))
            customer.travelling += [
                Batch(self.period + whole, part, customer.item_from(stage.name))
                for whole, part in split(units, time)
            ]

    def close(self, stage):
        if stage.table.get("shortage") == "lost":
            stage.lost = stage.owes(OUTSIDE)
            stage.book = [order for order in stage.book if order.customer != OUTSIDE]
        stage.book = [order for order in stage.book if order.units > 0]
        return {
            "period": self.period,
            "agent": stage.name,
            "on_hand": stage.buffer,
            "backlog": stage.owes(),
            "short": stage.owes() + stage.lost > TINY,
            "asked": stage.demand + stage.assigned,
            "on_time": stage.on_time,
            "demand": stage.demand,
            "outside_on_time": stage.outside_on_time,
            "holding_cost": stage.table.get("holding_cost", 0) * stage.buffer,
            "stockout_cost": stage.table.get("stockout_cost", 0) * (stage.owes() + stage.lost),
            "order_cost": stage.table.get("order_cost", 0) * stage.ordered,
            "response_cost": stage.premiums,
        }
