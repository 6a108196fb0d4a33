"""The app's server: its page, and one address for each thing that the page can ask."""

import os
import socket
from collections.abc import Callable
from functools import partial
from pathlib import Path
from secrets import token_urlsafe
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from jinja2 import ChoiceLoader, FileSystemLoader
from pydantic import Base64Bytes, ValidationError
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Mount, Route

from ..core.errors import InputError, is_note
from ..viz.report.writer import templates
from ..worlds import Scenario, examples
from ..worlds.inputs.documents import read_document
from ..worlds.loading.templates import copy_example
from . import comparison, downloads, forms, limits, replay, searches
from .chains import OpenChain, OpenChains, example, uploaded
from .guard import HOST, Guard
from .jobs import Job, Jobs, refusal
from .requests import Message, WhatIf

_ANSWERS: dict[str, Callable[[OpenChain, WhatIf, Job], None]] = {
    "form": forms.form,
    "replay": replay.replay,
    "compare": comparison.comparison,
    "rank": searches.ranking,
    "harden": searches.hardening,
    "solve": searches.solution,
    "scenario": downloads.scenario_file,
    "report": downloads.report,
}
_FILES = {"": "text/html", "app.js": "text/javascript", "app.css": "text/css"}
_TEMPLATE = "pumps"
_BYTES = "application/octet-stream"


class Opening(Message):
    """An example, some files by name, or with neither what the app was started with."""

    example: str | None = None
    files: dict[str, Base64Bytes] = {}


def _template(_: Request) -> Response:
    """An example as a workbook that explains its columns, for one's own chain."""
    with TemporaryDirectory(prefix="supplyshock-") as folder:
        file = copy_example(_TEMPLATE, Path(folder, "template.xlsx"))
        return Response(file.read_bytes(), media_type=_BYTES)


class Server:
    """The app on a port of this machine. It listens from the start, and answers once it is run."""

    def __init__(self, scenario: Scenario | None = None, port: int = 0) -> None:
        self._first = scenario and OpenChain.of(scenario)
        self._chains, self._jobs = OpenChains(), Jobs()
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            reason = os.strerror(error.errno or 0).lower()
            raise InputError.at("--port", f"is {port}: {reason}. Name another, or none.") from None
        # A small answer in two pieces would otherwise wait 40 ms for an acknowledgement.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        port, token = self._socket.getsockname()[1], token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/{token}/"
        routes = [
            *(Route(f"/{name}", self._file(name)) for name in _FILES),
            Route("/template.xlsx", _template),
            Route("/open", self._open, methods=["POST"]),
            *(Route(f"/{name}", partial(self._ask, name), methods=["POST"]) for name in _ANSWERS),
        ]
        app = Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token, port)
        quiet: dict[str, Any] = {"log_config": None, "log_level": "critical", "access_log": False}
        plain: dict[str, Any] = {"lifespan": "off", "ws": "none", "proxy_headers": False}
        config = uvicorn.Config(app, timeout_graceful_shutdown=1, **quiet, **plain)
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Answer until Ctrl-C, or until `stop` is called."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        """End `run`, from another thread."""
        self._server.should_exit = True

    def _file(self, name: str) -> Callable[[Request], Response]:
        loaders = [FileSystemLoader(Path(__file__).with_name("assets")), templates().loader]
        environment = templates().overlay(loader=ChoiceLoader([each for each in loaders if each]))

        def send(_: Request) -> Response:
            offered = {} if name else {n: read_document(file) for n, file in examples().items()}
            template = environment.get_template(name or "app.html")
            text = template.render(examples=offered, limits=limits, has_first=bool(self._first))
            return Response(text, media_type=_FILES[name])

        return send

    async def _open(self, request: Request) -> Response:
        def work(asked: Opening, job: Job) -> None:
            if asked.example:
                chain = example(asked.example)
            else:
                chain = self._first if self._first and not asked.files else uploaded(asked.files)
            scenario = self._chains.add(chain).scenario
            job.tell(
                {
                    "chain": chain.key,
                    "title": scenario.title or scenario.label,
                    "currency": scenario.currency,
                    "warnings": [each for each in chain.warnings if not is_note(each)],
                    "notes": [each for each in chain.warnings if is_note(each)],
                    "has_recovery_times": scenario.rules.has_recovery_times(scenario),
                    "asks": [n for n in ("stress", "solve") if getattr(scenario.rules, n)],
                }
            )

        # Base 64 takes four bytes for three.
        most = limits.UPLOAD_BYTES * 4 // 3 + limits.REQUEST_BYTES
        return await self._answered(request, Opening, most, work)

    async def _ask(self, name: str, request: Request) -> Response:
        def work(asked: WhatIf, job: Job) -> None:
            _ANSWERS[name](self._chains[asked.chain], asked, job)

        return await self._answered(request, WhatIf, limits.REQUEST_BYTES, work)

    async def _answered(
        self, request: Request, kind: type[Message], most: int, work: Callable[[Any, Job], None]
    ) -> Response:
        body = bytearray()
        try:
            async for piece in request.stream():
                body += piece
                if len(body) > most:
                    error = InputError.at("", "That is more than the app takes. Send less.")
                    return Response(refusal(error), 413, media_type=_BYTES)
            asked = kind.model_validate_json(body)
        except (ValidationError, ClientDisconnect):
            error = InputError.at("", "The app cannot read that request. Reload the page.")
            return Response(refusal(error), 400, media_type=_BYTES)
        # A tab names a slot for each kind of answer that it shows.
        slot = request.query_params.get("slot") or object()
        return StreamingResponse(self._jobs.answer(slot, partial(work, asked)), media_type=_BYTES)
