"""What a world offers if its stages can be closed on trial."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple, Protocol


class Impact(NamedTuple):
    """What a closure from period 1 did, against the same run left alone."""

    loss: float  # extra system cost over the horizon
    late_units: float  # extra units of outside demand that were late or lost
    last_harmed: int  # the last period in which outside customers were worse off, or 0
    settled: bool  # the two runs came to agree within the horizon


class BaselineRun(Protocol):
    """One warmed-up run, from which closures branch. Several threads may use it at once."""

    def impact(self, stages: Collection[str], duration: int) -> Impact:
        """Close some stages together."""
        ...

    def first_harm(self, stages: Collection[str], duration: int, believed: int) -> int:
        """The first period that a closure harms, or 0. It is thought to last `believed` periods."""
        ...


class StressModel(Protocol):
    """A scenario that is ready for closures, either calm or with all its chance."""

    holding_costs: dict[str, float]  # of every stage, by name
    mean_demands: dict[str, float]

    def undisturbed(self, seed: int, replication: int, stock: Mapping[str, float]) -> BaselineRun:
        """The run left alone, with units of `stock` added to some stages."""
        ...

    def calm_run_for(self, stages: Collection[str]) -> BaselineRun:
        """The calm run, for closing these stages only. It may leave out what they cannot reach."""
        ...

    def longer_is_worse(self, stages: Collection[str]) -> bool:
        """Whether, in a calm run, a closure is sure to harm if a shorter one does."""
        ...

    def protectors(self, stage: str) -> Collection[str]:
        """The stages whose stock can soften a closure of this one."""
        ...

    def hardened(self, stock: Mapping[str, float]) -> Any:
        """The scenario with units added to the levels and the opening stock of some stages."""
        ...
