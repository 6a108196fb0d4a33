"""Asks the stages whose classes choose their own sources, or share out their own stock.

The built-in rule has its say first, so that an agent sees what is usual and can keep to it.
"""

import math

from ....agents.rules import sharing
from ....agents.rules.ordering import in_lots
from ....agents.rules.sharing import total_usual
from ....core.arithmetic import clamp
from ....core.compiling import on_demand, rule
from ....core.decisions import CHOOSES_SOURCES, decision
from ....core.limits import MAGNITUDE
from ..records import NONE, Item, Link, StageState
from ..state import ClaimState, Network, Offer, SourceState, Tier
from .quantities import is_cut_off, place
from .rationing import fill, ration
from .sources import room_at

_choose_sources = decision("choose_sources", gives="each", view=sharing.Source)
_allocate = decision("allocate", gives="each", view=sharing.Claim)


@on_demand
def amend_orders(net: Network, tier: Tier, period: int) -> None:
    """Once a tier has ordered as usual, its buyers with a rule of their own change their orders."""
    for buyer in net.stages[tier.first : tier.last]:
        if buyer.own.methods & CHOOSES_SOURCES:
            has_ordered = False
            for at in range(buyer.first_item, buyer.last_item):
                item = net.items[at]
                if item.first_choice == NONE:
                    has_ordered = buyer.has_ordered
                else:
                    buyer.own.item = net.questions.item_names[at]
                    has_ordered |= _amend(net, buyer, item, period)
            buyer.has_ordered, buyer.own.item = has_ordered, 0


@rule
def _amend(net: Network, buyer: StageState, item: Item, period: int) -> bool:
    """Ask where an item's order is to go, and say whether any of it is then placed."""
    count, choice = 0, item.first_choice
    while choice != NONE:
        _describe_source(net, item, choice, net.questions.offers[count])
        count, choice = count + 1, net.links[choice].next_choice
    offers = net.questions.offers[:count]
    units, has_ordered = total_usual(offers), False
    if units > 0.0:
        _choose_sources(net, period, buyer, units, offers)
    has_lots = item.sourcing != NONE and period >= net.sourcings[item.sourcing].lots_from
    for offer in offers:
        link, source = net.links[offer.link], _source(net, offer.link)
        wanted = clamp(offer.answer, MAGNITUDE) if units > 0.0 else 0.0
        goes_on = wanted > link.slack or source.waited > 0 or (units == 0.0 and source.courted > 0)
        source.courted = min(source.courted + 1, source.activation_time) if goes_on else 0
        if wanted != offer.usual:
            if wanted <= link.slack or offer.activation_time > 0:
                wanted = 0.0
            elif has_lots:
                wanted = in_lots(wanted, source.min_order, source.order_multiple, source.slack)
            place(net, buyer, link, wanted - link.ordered)
        has_ordered |= link.ordered > 0.0
    return has_ordered


@rule
def _source(net: Network, at: int) -> SourceState:
    """A link's row among the sources. An item's only link may have none, and gets a plain one."""
    if net.links[at].source != NONE:
        return net.sources[net.links[at].source]
    source = net.questions.sole_source[0]
    source.link, source.unrounded = at, net.links[at].ordered
    return source


@rule
def _describe_source(net: Network, item: Item, at: int, offer: Offer) -> None:
    link, source = net.links[at], _source(net, at)
    offer.link, offer.name, offer.usual = at, net.questions.names[link.supplier], source.unrounded
    offer.closed, offer.late, offer.owed = is_cut_off(net, link), source.late, link.book.units
    offer.room = 0.0 if offer.closed else max(0.0, room_at(net, source, True, 1.0) + link.ordered)
    offer.lead_time, offer.share = link.lead_time.mean + link.delay, source.share
    offer.premium = link.premium + source.premium
    is_active = source.share > 0.0 or source.unrounded > 0.0
    offer.activation_time = 0 if is_active else source.activation_time - source.courted


@on_demand
def allocate(net: Network, stage: StageState, period: int) -> None:
    """Ship what a stage's class gives each claim, within its stock, its debts and its lanes."""
    links = net.links[stage.first_link : stage.last_link]
    claims, stock, owed = net.questions.claims[: len(links)], stage.on_hand, 0.0
    for at, link in enumerate(links):
        _describe_claim(net, link, claims[at], period)
        owed += claims[at].units
    if owed <= 0.0:
        return
    ration(net, stage, period, True)
    stage.on_hand = stock
    for at, link in enumerate(links):
        claim = claims[at]
        claim.usual, link.shipped, link.taken = link.shipped - claim.shipped, claim.shipped, 0.0
        link.fresh, link.book.first, link.book.units = claim.fresh, claim.first, claim.filed
    _allocate(net, period, stage, max(stock, total_usual(claims)), claims)
    is_usual, given = True, 0.0
    for claim in claims:
        is_usual = is_usual and claim.answer == claim.usual
        claim.answer = clamp(claim.answer, min(claim.units, claim.limit))
        given += claim.answer
    if is_usual and len(links) > 1 and stock < stage.backlog - stage.slack:
        ration(net, stage, period, False)
        return
    share = stock / given if given > stock + stage.slack else 1.0
    for at, link in enumerate(links):
        units = claims[at].units if is_usual else share * claims[at].answer
        if stage.on_hand > 0.0 and units > 0.0:
            fill(net.batches, stage, link, units, period)


@rule
def _describe_claim(net: Network, link: Link, claim: ClaimState, period: int) -> None:
    # The name after the last stage's is that of outside customers.
    customer = len(net.stages) if link.item == NONE else net.items[link.item].stage
    claim.name, claim.units = net.questions.names[customer], link.book.units + link.fresh
    claim.ordered, claim.priority, claim.mean_demand = link.ordered, link.priority, link.mean_flow
    claim.age = period - net.batches[link.book.first].when if link.book.first else 0
    claim.limit = max(0.0, link.limit - link.shipped) if link.limit < math.inf else math.inf
    claim.shipped, claim.fresh = link.shipped, link.fresh
    claim.first, claim.filed = link.book.first, link.book.units
