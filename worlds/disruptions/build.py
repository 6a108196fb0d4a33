"""Lays a scenario's disruptions and shared events out as a scheduler."""

from collections.abc import Sequence

from ...core.records import blank, integers, records
from ...core.sampling import NumberPool
from ...core.streams import stream
from .kinds import Exposure
from .scheduler import Alarm, Process, Scheduler, Status

_PURPOSES = {"events": "event", "sites": "site"}


def build_scheduler(
    exposures: Sequence[Exposure], names: Sequence[str], *, whole: bool = True
) -> Scheduler:
    """A scheduler whose processes follow `exposures`, and whose statuses follow `names`.

    Unless `whole`, the spells of a cycle keep their real lengths.
    """
    pool, processes = NumberPool(), []
    memberships: dict[str, list[int]] = {name: [] for name in names}
    for (group, owner, *keys), disruption, hits, *_ in exposures:
        purpose = _PURPOSES.get(str(group)) or " ".join(map(str, keys))
        for name in hits:
            memberships[name].append(len(processes))
        processes.append(
            {
                **disruption.process(pool),
                "stream": stream(str(owner), purpose),
                "down_stream": stream(str(owner), f"{purpose} down"),
                "whole": whole,
                "closes": disruption.closes(),
            }
        )

    statuses, flat = [], []
    for own in memberships.values():
        statuses.append({"first": len(flat), "last": len(flat) + len(own)})
        flat += own
    return Scheduler(
        records(Process, processes),
        records(Status, statuses),
        integers(flat),
        blank(Alarm, 1),
        pool.array(),
    )
