"""The command that starts the app."""

from contextlib import suppress
from typing import Annotated

from typer import Argument, Option

from ...core.errors import InputError
from ..arguments import scenario_from
from ..options import Settings
from ..terminal import say


def explore(
    scenario: Annotated[
        str | None,
        Argument(metavar="[SCENARIO]", help="What to open. Without one, choose in the browser."),
    ] = None,
    settings: Settings = None,
    port: Annotated[
        int, Option("--port", min=0, max=65535, metavar="N", help="By default, any free port.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Close a site in a local app, and watch what happens."""
    import threading
    import webbrowser

    from ...explore.server import Server

    if settings and not scenario:
        raise InputError.at("--set", "has no scenario to change. Name one.")
    server = Server(scenario_from(scenario, settings) if scenario else None, port)
    say(f"The app is at {server.address}", "bold")
    say("Only this machine can reach it. Press Ctrl-C to stop.")
    if not no_browser:  # A browser in the terminal would hold this thread until it closes.
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        server.run()
