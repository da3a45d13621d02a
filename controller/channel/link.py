"""One end of a vital link, with no I/O and no clock: it seals frames, and judges the frames that arrive.

A frame echoes the number that its receiver drew at its start, and the latest time that the receiver
sent. So the receiver bounds a frame's age on its own clock, and a recording proves nothing.
"""

from __future__ import annotations

import hashlib
import hmac
import struct
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from controller.station.names import fold

FORMAT = 1
SILENCE_MS = 750
START_BYTES = 16

_HEADER = struct.Struct(f">B8s8s{START_BYTES}s{START_BYTES}sQqq")
_HASH_BYTES = 32
_NO_START = bytes(START_BYTES)
OVERHEAD_BYTES = _HEADER.size + _HASH_BYTES


class Flaw(StrEnum):
    """Why a frame was thrown away. Each completes the words "a message that"."""

    SHORT = "is too short"
    HASH = "is corrupt or was made with another key"
    FORMAT = "is in another format"
    SENDER = "is from another sender"
    RECEIVER = "is for another receiver"
    EARLIER_START = "is from an earlier start"
    OLD = "is too old"
    REPEATED = "is repeated"
    OUT_OF_SEQUENCE = "is out of sequence"


class Rejected(Exception):
    def __init__(self, flaw: Flaw) -> None:
        super().__init__(f"a message that {flaw}")
        self.flaw = flaw


@dataclass(frozen=True)
class Received:
    """What a good frame brought. `reply` goes back the way it came."""

    payload: bytes = b""  # empty in a greeting and in a sign of life
    reply: bytes | None = None
    new_peer: bool = False  # the peer has just proved a start that we had not met
    sent_ms: int = 0  # on our own clock, the payload was sent no earlier than this


class _Header(NamedTuple):
    format: int
    sender: bytes
    receiver: bytes
    start: bytes
    echoed_start: bytes
    sequence: int  # 0 in a greeting and its reply
    sent_ms: int
    echoed_ms: int


@dataclass
class _Peer:
    """One start of the peer. Sequence numbers count from the meeting."""

    start: bytes
    met_ms: int
    heard_ms: int
    its_time_ms: int
    received: int
    sent: int = 0


def _identity(name: str) -> bytes:
    return hashlib.sha256(fold(name).encode()).digest()[:8]


class Link:
    """Once lost, it stays lost until either end starts anew. `start` must be drawn at random for each Link."""

    def __init__(self, me: str, peer: str, key: bytes, start: bytes, silence_ms: int = SILENCE_MS) -> None:
        if me == peer or len(start) != START_BYTES or start == _NO_START:
            raise ValueError(f"a link needs two different names and a random start of {START_BYTES} bytes")
        self._me, self._other = _identity(me), _identity(peer)
        self._key, self._start, self._silence_ms = key, start, silence_ms
        self._peer: _Peer | None = None

    def alive(self, now_ms: int) -> bool:
        return self._peer is not None and now_ms - self._peer.heard_ms < self._silence_ms

    def greet(self, now_ms: int) -> bytes:
        """The frame that asks the peer to prove itself. One end sends it, until the two have met."""
        return self._frame(_NO_START, 0, now_ms, 0)

    def seal(self, payload: bytes, now_ms: int) -> bytes:
        """The next frame. An empty payload is a sign of life."""
        peer = self._peer
        if peer is None:
            raise ValueError("nothing can be sent before the peer has proved itself")
        peer.sent += 1
        return self._frame(peer.start, peer.sent, now_ms, peer.its_time_ms, payload)

    def receive(self, frame: bytes, now_ms: int) -> Received:
        """Judge a frame. One that is Rejected changes nothing."""
        header, payload = self._open(frame)
        if header.sequence == 0 and header.echoed_start == _NO_START:
            # A greeting may be a recording, so it is answered and not believed.
            return Received(reply=self._frame(header.start, 0, now_ms, header.sent_ms))
        if header.echoed_start != self._start:
            raise Rejected(Flaw.EARLIER_START)
        if not 0 <= now_ms - header.echoed_ms < self._silence_ms:
            raise Rejected(Flaw.OLD)
        peer = self._peer
        if peer is None or header.start != peer.start:
            return self._meet(header, now_ms)
        if header.sequence != peer.received + 1:
            raise Rejected(Flaw.REPEATED if header.sequence <= peer.received else Flaw.OUT_OF_SEQUENCE)
        if not self.alive(now_ms):
            raise Rejected(Flaw.OLD)
        peer.received, peer.heard_ms, peer.its_time_ms = header.sequence, now_ms, header.sent_ms
        return Received(payload, sent_ms=header.echoed_ms)

    def _meet(self, header: _Header, now_ms: int) -> Received:
        # A start that ended before we met the present one cannot know a later time of ours.
        if self._peer is not None and header.echoed_ms <= self._peer.met_ms:
            raise Rejected(Flaw.EARLIER_START)
        # Frame 0 answers our greeting; frame 1, always empty, answers our answer.
        if header.sequence > 1:
            raise Rejected(Flaw.OUT_OF_SEQUENCE)
        self._peer = _Peer(header.start, now_ms, now_ms, header.sent_ms, header.sequence)
        return Received(reply=self.seal(b"", now_ms), new_peer=True)

    def _frame(self, echoed_start: bytes, sequence: int, now_ms: int, echoed_ms: int, payload: bytes = b"") -> bytes:
        header = _Header(FORMAT, self._me, self._other, self._start, echoed_start, sequence, now_ms, echoed_ms)
        body = _HEADER.pack(*header) + payload
        return body + hmac.digest(self._key, body, "sha256")

    def _open(self, frame: bytes) -> tuple[_Header, bytes]:
        if len(frame) < OVERHEAD_BYTES:
            raise Rejected(Flaw.SHORT)
        body, keyed_hash = frame[:-_HASH_BYTES], frame[-_HASH_BYTES:]
        if not hmac.compare_digest(keyed_hash, hmac.digest(self._key, body, "sha256")):
            raise Rejected(Flaw.HASH)
        header = _Header(*_HEADER.unpack_from(body))
        if header.format != FORMAT:
            raise Rejected(Flaw.FORMAT)
        if header.sender != self._other:
            raise Rejected(Flaw.SENDER)
        if header.receiver != self._me:
            raise Rejected(Flaw.RECEIVER)
        return header, body[_HEADER.size :]
