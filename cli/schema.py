"""The command that describes scenario files to editors."""

import json

from .terminal import reporting


def schema() -> None:
    """Print the JSON Schema of scenario files, for an editor."""
    with reporting():
        from ..worlds import json_schema

        print(json.dumps(json_schema(), indent=2))
