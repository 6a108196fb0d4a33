"""An attacker's effort as a scenario gives it."""

from typing import Annotated, Any, Literal, get_args

from pydantic import WrapValidator

from .chance.distributions import Distribution
from .inputs.errors import shown


def _reply_or_distribution(value: Any, handler: Any) -> Any:
    if isinstance(value, str) and value != "best_response":
        raise ValueError(f'is {shown(value)}. Give "best_response", a number or a distribution.')
    return value if isinstance(value, str) else handler(value)


Effort = Annotated[
    Distribution | Literal["best_response"],
    *get_args(Distribution)[1:],  # Its own validator, so that its errors keep their wording.
    WrapValidator(_reply_or_distribution),
]
