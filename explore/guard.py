"""Lets only the app's own page talk to it.

Any web page can send a request to 127.0.0.1, and one whose name is made to point there can read
the answer too. So a request needs the secret in the address, our host, and no other origin.
"""

from dataclasses import dataclass
from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_REFUSAL = "This is not the app's address. Open the whole one that `supplyshock explore` printed."


@dataclass(frozen=True)
class Guard:
    """An app that answers only at `/TOKEN/` on a port of this machine."""

    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app if self._admits(scope) else PlainTextResponse(_REFUSAL, 403)
        await app(scope, receive, with_headers)

    def _admits(self, scope: Scope) -> bool:
        headers, given = Headers(scope=scope), scope["path"][1:].partition("/")[0]
        host = headers.get("host", "")
        name, _, port = host.partition(":")
        return (
            name in (HOST, "localhost")
            and (port or "80") == str(self.port)
            and headers.get("origin") in (None, f"http://{host}")
            and compare_digest(given.encode(errors="replace"), self.token.encode())
        )
