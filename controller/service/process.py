"""The service process: the switchboard, behind a local socket. It is not vital, and no channel ever waits for it."""

from __future__ import annotations

import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, RootModel

from controller.channel.codec import Json
from controller.channel.installation import Installation
from controller.channel.link_key import load_key
from controller.channel.messages import Side
from controller.channel.stopping import run_until_stopped
from controller.service.event_log import EventLog
from controller.service.local import SERVICE_SUFFIX, runtime_folder
from controller.service.local_server import serve_locally
from controller.service.switchboard import Switchboard

_Text = Annotated[str, Field(max_length=2000)]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Command(_Strict):
    do: Literal["command"]
    text: _Text
    challenge: _Text | None = None


class _Status(_Strict):
    do: Literal["status"]


class _Explain(_Strict):
    do: Literal["explain"]
    kind: _Text
    name: _Text


class _Request(RootModel[_Command | _Status | _Explain]):
    root: _Command | _Status | _Explain = Field(discriminator="do")


def run_service(installation: Installation) -> None:
    log = EventLog(sys.stdout)
    key = load_key(installation.service_key, log.note)
    socket = installation.socket or runtime_folder() / f"{installation.station.stem}{SERVICE_SUFFIX}"
    run_until_stopped(_serve(Switchboard({side: installation.channel(side) for side in Side}, key, [log]), socket, log))


async def _serve(board: Switchboard, socket: Path, log: EventLog) -> None:
    async with serve_locally(socket, partial(_handle, board)):
        log.note(f"the service takes commands on {socket}")
        await board.run()


async def _handle(board: Switchboard, raw: Json, operator: str) -> Json:
    request = _Request.model_validate(raw).root
    if isinstance(request, _Command):
        return asdict(await board.command(request.text, operator, request.challenge))
    if isinstance(request, _Explain):
        return {"reasons": [asdict(reason) for reason in await board.explain(request.kind, request.name)]}
    return await board.status()
