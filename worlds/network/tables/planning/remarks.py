"""What was left out of a company's tables, or assumed: one line of each kind, however many."""

from collections.abc import Sequence

from .....core.errors import nearest, warn
from .....core.formatting import counted, listed
from ....inputs.asides import is_number
from ....inputs.lookalikes import loosely, twins
from ....inputs.planning import stage_name
from ..draft import Row
from .company import Company, Held
from .slips import warn_of_slips


def remark_on(
    company: Company, needed: Sequence[Held], unsourced: Sequence[Held], label: str
) -> None:
    """Warn of all that a planner should check. `unsourced` have neither source nor components."""
    parts: dict[str, Row] = {}
    sites: dict[str, Row] = {}
    for (part, site), row in company.mentions():
        parts.setdefault(part, row)
        sites.setdefault(site, row)
    sites.pop("", None)
    _of_twins(parts, "part")
    _of_twins(
        sites | {site: row for site, row in company.sites.items() if site not in sites}, "site"
    )
    in_use, stages = {part for part, _ in needed}, set(needed)
    unneeded = [h for h in company.stock | company.sources | company.demand if h not in stages]
    unmade = [held for held in company.boms if held[0] not in in_use]
    lacking = _lacking(company, needed, unsourced)
    warn_of_slips(company, {*lacking, *unmade, *unneeded})
    idle = [part for part in parts if part not in in_use]
    _of_left_out(idle, [stage_name(*held) for held in unneeded if held[0] in in_use], label)
    _of_blank_demands(company)
    _of_unsourced(lacking, label)
    _of_choices(company, needed)
    _of_blank_ranks(company, needed)
    if strays := [site for site in company.sites if site not in sites]:
        hint = f' Did you mean "{match}"?' if (match := nearest(strays[0], sites)) else ""
        more = f" So {'are' if strays[2:] else 'is'} {_quoted(strays[1:])}." if strays[1:] else ""
        message = f'"{strays[0]}" is in no other table, and is left out.{hint}{more}'
        warn(company.sites[strays[0]].place(), message)


def _of_twins(names: dict[str, Row], thing: str) -> None:
    """A spreadsheet drops the zeros of 000123, and people vary their capitals."""
    pairs = list(twins(names, lambda name: loosely(name).lstrip("0")).items())
    for name, twin in pairs[:1]:
        more = f" There are {len(pairs):,} such pairs." if pairs[1:] else ""
        warn(
            names[name].sheet.table.place(names[name].number),
            f'"{name}" differs only slightly from "{twin}" in '
            f"{names[twin].sheet.table.place(names[twin].number)}, and is another {thing}. "
            f"If they are one, spell them alike.{more}",
        )


def _of_left_out(idle: Sequence[str], astray: Sequence[str], label: str) -> None:
    """`idle` parts are needed nowhere, and `astray` stages have a part that is needed elsewhere."""
    said = []
    if idle:
        said.append(f"{counted(len(idle), 'parts')} ({_quoted(idle)})")
    if astray:
        sites = (
            "a site that does not need it" if len(astray) == 1 else "sites that do not need them"
        )
        said.append(f"{counted(len(astray), 'parts')} at {sites} ({_quoted(astray)})")
    if said:
        warn(label, f"left out what leads to no demand: {', and '.join(said)}.")


def _of_blank_demands(company: Company) -> None:
    blank = [row for held, row in company.demand.items() if "demand" not in row.keys]
    for row in blank[:1]:
        more = f" So it is in {counted(len(blank) - 1, 'rows')} more." if blank[1:] else ""
        warn(row.sheet.table.place(row.number), f"gives no demand, which is taken as 0.{more}")


def _lacking(company: Company, needed: Sequence[Held], unsourced: Sequence[Held]) -> list[Held]:
    """A site that only sells to others is a vendor, whose own sources nobody expects to know."""
    ends = set(unsourced)
    working = {site for table in (company.demand, company.sources) for _, site in table}
    working |= {held[1] for held in needed if held not in ends}
    return [held for held in unsourced if held[1] in working]


def _of_unsourced(lacking: Sequence[Held], label: str) -> None:
    if names := [stage_name(*held) for held in lacking]:
        has, it = ("have", "them") if names[1:] else ("has", "it")
        warn(
            label,
            f"{counted(len(names), 'parts')} {has} neither a source nor components, so supply is "
            f"taken as unlimited: {_quoted(names, 6)}. Add {it} to sources or to bom.",
        )


def _of_choices(company: Company, needed: Sequence[Held]) -> None:
    unranked = [
        (held, list(rows.values()))
        for held in needed
        if len(rows := company.sources.get(held, {})) > 1
        if not any(row.keys.get("share") or "rank" in row.keys for row in rows.values())
    ]
    for held, rows in unranked[:1]:
        more = f" So it is for {counted(len(unranked) - 1, 'parts')} more." if unranked[1:] else ""
        warn(
            rows[0].place("supplier"),
            f'takes all the orders for "{stage_name(*held)}", since it is listed first, and the '
            f"other sources are backups.{more} To choose, give a share or a rank.",
        )


def _of_blank_ranks(company: Company, needed: Sequence[Held]) -> None:
    """Who adds a backup as rank 2 may not think of giving the old source its 1."""
    doubtful = []
    for held in needed:
        rows = company.sources.get(held, {})
        ranks = {name: row.keys["rank"] for name, row in rows.items() if "rank" in row.keys}
        is_mixed = 0 < len(ranks) < len(rows) and all(map(is_number, ranks.values()))
        is_split = any(row.keys.get("share") for row in rows.values())
        if is_mixed and not is_split and min(ranks.values()) > 1:
            blank = next(row for name, row in rows.items() if name not in ranks)
            doubtful.append((blank, held, min(ranks, key=ranks.__getitem__)))
    for blank, held, first in doubtful[:1]:
        more = f" So it is for {counted(len(doubtful) - 1, 'parts')} more." if doubtful[1:] else ""
        warn(
            blank.place("rank"),
            f'is empty, so this source comes last, and "{first}" takes all the orders for '
            f'"{stage_name(*held)}".{more} If this one is the first choice, give it rank 1.',
        )


def _quoted(names: Sequence[str], most: int = 3) -> str:
    return listed([f'"{name}"' for name in names], most)
