"""The names by which the keys of a network refer to its stages."""

from typing import Annotated

from ..inputs.specs import named_in

STAGE_GROUPS = ("suppliers", "firms", "defenders")

StageName = Annotated[str, named_in(*STAGE_GROUPS)]
