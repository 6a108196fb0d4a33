"""From demand back through sources and bills of materials, to every stage that is needed."""

import math

from .....core.errors import InputError, Problem, Suggestions, warn
from ....base.origin import Origin
from ....inputs.asides import is_amount, is_number
from ....inputs.paths import Document
from ....inputs.planning import is_stage_name, stage_name
from ...specs import StageSpec
from ..clashes import clashes
from ..draft import Draft, Row, is_nothing
from ..opening import TABLE_KEYS
from .company import Company, Held, company_in
from .opening import named_tables, open_planning
from .remarks import remark_on

DEFAULTS = {"reroute": True, "allocation": "fair", "warmup": "auto"}


def with_planning_tables(document: Document, source: Origin) -> tuple[Document, Origin]:
    """The document with a stage for each part at each site, and a source that knows their cells."""
    problems: list[Problem] = []
    sheets = open_planning(document, source, problems)
    company = company_in(sheets, source.reading)
    files = {*named_tables(document), *TABLE_KEYS.keys() - {"sites"}}
    draft = Draft(DEFAULTS | {key: each for key, each in document.items() if key not in files})
    network = _Network(company, draft)
    problems += clashes([(s.table, s.matches) for s in sheets.values()], source.reading.currency)
    if not network.needed:
        message = "has no row with a demand above 0. Give a site, a part and its demand_mean."
        raise InputError(*problems or [Problem(sheets["demand"].table.label, message)])
    remark_on(company, network.needed, network.unsourced, source.label)
    suggest = Suggestions()
    for name, group in draft.groups.items():
        if name not in draft.stages and is_stage_name(name):
            message = "is none of the stages that the tables give, so it is a new one."
            warn(source.place((group, name)), f"{message} {suggest(name, draft.stages)}")
    return draft.merged(), source._replace(cell=draft.cell, problems=tuple(problems))


class _Network:
    """Adds to a draft the stages that a company's demand leads to."""

    def __init__(self, company: Company, draft: Draft) -> None:
        self._company, self._draft = company, draft
        # Any other site is a vendor's, of which we know only what it sells.
        tables = company.stock, company.demand, company.sources, company.boms
        self._known = {site for table in tables for _, site in table}
        self.needed = [held for held in company.demand if self._is_sold(held)]
        self.unsourced: list[Held] = []
        seen = set(self.needed)
        for held in self.needed:
            inputs = self._inputs(*held)
            self._add(held, inputs)
            self.needed += [each for each in inputs if each not in seen]
            seen.update(inputs)
        in_use = {site for _, site in self.needed}
        for site, row in company.sites.items():
            if site in in_use:
                draft.add_site(site, row)

    def _is_sold(self, held: Held) -> bool:
        is_given = self._draft.groups.get(stage_name(*held)) == "firms"
        return is_given or not is_nothing(self._company.demand[held].keys.get("demand", 0))

    def _inputs(self, part: str, site: str) -> dict[Held, Row]:
        """The stages that a part at a site draws on, each with the row that says so."""
        if sources := self._company.sources.get((part, site)):
            if site in sources:
                mend = "Delete the row if the part is made there."
                sources[site].refuse("supplier", f"is the site that it supplies. {mend}")
            return {(part, name): row for name, row in sources.items() if name != site}
        components = self._company.components(part, site) if site in self._known else {}
        if site in self._known and not components:
            self.unsourced.append((part, site))
        return {(name, site): row for name, row in components.items()}

    def _add(self, held: Held, inputs: dict[Held, Row]) -> None:
        company, draft, name = self._company, self._draft, stage_name(*held)
        rows = [table[held] for table in (company.stock, company.demand) if held in table]
        if name in draft.stages:
            message = f'gives the name "{name}" to two stages. Take the @ out of a part or a site.'
            raise InputError.at(
                next(r for h, r in company.mentions() if "@" in h[0]).place(), message
            )
        stage = {"site": held[1]} | _joined(rows)
        if held in company.demand and not self._is_sold(held):
            stage = {k: v for k, v in stage.items() if k in (*StageSpec.model_fields, "lead_time")}
        is_bought = held in company.sources
        lead_time = self._lead_time(stage, rows, is_bought)
        if is_bought:
            stage.setdefault("capacity_use", 0)
            if "unit_cost" not in stage and (cost := _mean_cost(list(inputs.values()))) is not None:
                stage["unit_cost"] = cost
        draft.add_stage(name, stage, rows, holds_none=True)
        for (part, site), row in inputs.items():
            link = {"item": part} | lead_time | row.keys
            link.pop("unit_cost", None)
            draft.add_link(stage_name(part, site), name, link, [row, *rows] if lead_time else [row])

    def _lead_time(self, stage: Document, rows: list[Row], is_bought: bool) -> Document:
        """An item master has one lead time, whether the part is bought or made."""
        if "lead_time" not in stage:
            return {}
        lead_time = stage.pop("lead_time")
        message = "is taken for each source that states none, if a part is bought."
        if not rows[0].sheet.header_of("processing_time"):
            message += " For any other part it is the processing_time."
            if not is_bought:
                stage.setdefault("processing_time", lead_time)
        self._draft.say_once(rows[0].sheet, None, "lead_time", message)
        return {"lead_time": lead_time} if is_bought else {}


def _joined(rows: list[Row]) -> Document:
    """The keys of a stage's rows of stock and of demand, which must not contradict each other."""
    keys: Document = {}
    for row in rows:
        for key, value in row.keys.items():
            if keys.setdefault(key, value) != value:
                row.refuse(key, f"differs from {rows[0].place(key)}. Empty one of the two cells.")
    return keys


def _mean_cost(sources: list[Row]) -> float | None:
    """What the regular sources charge, by their shares, or else what the first choice does."""
    priced = [row for row in sources if "unit_cost" in row.keys]
    for row in priced:
        if not is_amount(row.keys["unit_cost"]):
            row.refuse("unit_cost", "is no price. Give a number of 0 or more.")
            return None
    shared = [r.keys for r in priced if is_amount(share := r.keys.get("share")) and share]
    if shared:
        total = math.fsum(keys["share"] for keys in shared)
        return math.fsum(keys["share"] * keys["unit_cost"] for keys in shared) / total
    ranked = [row for row in priced if is_number(row.keys.get("rank"))]
    first = min(ranked, key=lambda row: row.keys["rank"]) if ranked else next(iter(priced), None)
    return first.keys["unit_cost"] if first else None
