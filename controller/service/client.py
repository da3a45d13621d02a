"""A program's way to a running service. Each call raises NoAnswer if there is none."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from controller.channel.codec import Json, reasons_from
from controller.channel.messages import Reason
from controller.service.joining import Reply
from controller.service.local import ask


@dataclass(frozen=True)
class ServiceClient:
    socket: Path

    def command(self, text: str, challenge: str | None = None) -> Reply:
        said = ask(self.socket, {"do": "command", "text": text, "challenge": challenge})
        return Reply(**{**said, "reasons": reasons_from(said["reasons"])})

    def status(self) -> Json:
        return ask(self.socket, {"do": "status"})

    def explain(self, kind: str, name: str) -> tuple[Reason, ...]:
        return reasons_from(ask(self.socket, {"do": "explain", "kind": kind, "name": name})["reasons"])
