"""Lays a scenario's disruptions and shared events out as a scheduler."""

from collections.abc import Collection, Sequence

from ...core.records import integers, records
from ...core.sampling import NumberPool
from ...core.streams import stream
from .kinds import Exposure
from .scheduler import IMPOSED, Process, Scheduler, Status


def build_scheduler(
    exposures: Sequence[Exposure],
    names: Sequence[str],
    *,
    exposed: Collection[str] = (),
    whole: bool = True,
) -> Scheduler:
    """A scheduler whose statuses follow `names`.

    The agents in `exposed` can also be closed from outside. Unless `whole`, the spells of a
    cycle keep their real lengths.
    """
    pool, processes = NumberPool(), []
    memberships: dict[str, list[int]] = {name: [] for name in names}
    for (group, owner, *_), disruption, hits in exposures:
        purpose = "event" if group == "events" else "disruption"
        streams = {
            "stream": stream(str(owner), purpose),
            "down_stream": stream(str(owner), f"{purpose} down"),
        }
        for name in hits:
            memberships[name].append(len(processes))
        processes.append({**disruption.process(pool), **streams, "whole": whole})
    for name in exposed:
        memberships[name].append(len(processes))
        processes.append({"code": IMPOSED})

    statuses, flat = [], []
    for own in memberships.values():
        statuses.append({"first": len(flat), "last": len(flat) + len(own)})
        flat += own
    return Scheduler(
        records(Process, processes), records(Status, statuses), integers(flat), pool.array()
    )
