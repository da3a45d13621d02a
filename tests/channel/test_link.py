"""Each defence of the vital link, in virtual time. B's clock is far from A's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.channel.link import Flaw, Link, Rejected

KEY = b"k" * 32
SKEW_MS = 86_400_000


def end(me, peer, start, key=KEY):
    return Link(me, peer, key, bytes([start]) * 16)


def meet(a, b, now_ms=0):
    """B greets A. Returns every frame that B sent."""
    greeting = b.greet(now_ms + SKEW_MS)
    met_a = b.receive(a.receive(greeting, now_ms).reply, now_ms + SKEW_MS)
    met_b = a.receive(met_a.reply, now_ms)
    assert met_a.new_peer and met_b.new_peer
    b.receive(met_b.reply, now_ms + SKEW_MS)
    return greeting, met_a.reply


@pytest.fixture
def pair():
    a, b = end("a", "b", 1), end("b", "a", 2)
    meet(a, b)
    return a, b


def flaw_of(link, frame, now_ms):
    with pytest.raises(Rejected) as caught:
        link.receive(frame, now_ms)
    return caught.value.flaw


def chat(a, b, from_ms, to_ms):
    for now_ms in range(from_ms, to_ms + 1, 100):
        assert b.receive(a.seal(b"ping", now_ms), now_ms + SKEW_MS).payload == b"ping"
        assert a.receive(b.seal(b"pong", now_ms + SKEW_MS), now_ms).payload == b"pong"


def test_messages_pass_between_clocks_that_differ(pair):
    chat(*pair, 0, 5000)
    assert pair[0].alive(5000)


def test_a_greeting_alone_proves_nothing():
    a = end("a", "b", 1)
    assert not a.receive(end("b", "a", 2).greet(0), 0).new_peer
    assert not a.alive(0)


def test_any_corrupted_bit_is_found(pair):
    a, b = pair
    frame = b.seal(b"clear", SKEW_MS)
    for bit in range(8 * len(frame)):
        corrupt = (int.from_bytes(frame) ^ 1 << bit).to_bytes(len(frame))
        assert flaw_of(a, corrupt, 0) is Flaw.HASH
    assert a.receive(frame, 0).payload == b"clear"


@pytest.mark.parametrize(
    ("other", "flaw"),
    [
        (end("b", "a", 3, key=b"x" * 32), Flaw.HASH),
        (end("c", "a", 3), Flaw.SENDER),
        (end("b", "c", 3), Flaw.RECEIVER),
    ],
)
def test_another_key_sender_or_receiver_is_rejected(pair, other, flaw):
    assert flaw_of(pair[0], other.greet(0), 0) is flaw


def test_a_reflected_message_is_rejected(pair):
    a, _ = pair
    assert flaw_of(a, a.seal(b"mine", 0), 0) is Flaw.SENDER


def test_a_repeated_message_is_rejected_and_does_no_harm(pair):
    a, b = pair
    frame = b.seal(b"once", SKEW_MS)
    a.receive(frame, 0)
    assert flaw_of(a, frame, 1) is Flaw.REPEATED
    chat(a, b, 100, 200)


def test_a_reordered_message_is_rejected(pair):
    a, b = pair
    first, second = b.seal(b"1", SKEW_MS), b.seal(b"2", SKEW_MS)
    assert flaw_of(a, second, 0) is Flaw.OUT_OF_SEQUENCE
    assert a.receive(first, 0).payload == b"1"


def test_a_dropped_message_loses_the_link(pair):
    a, b = pair
    b.seal(b"dropped", SKEW_MS)
    for now_ms in range(100, 800, 100):
        assert flaw_of(a, b.seal(b"later", now_ms + SKEW_MS), now_ms) is Flaw.OUT_OF_SEQUENCE
    assert not a.alive(750)


def test_a_growing_delay_is_found_although_the_link_is_never_silent(pair):
    a, b = pair
    first, second = b.seal(b"1", SKEW_MS), b.seal(b"2", SKEW_MS)
    assert a.receive(first, 400).payload == b"1"
    assert a.alive(800)
    assert flaw_of(a, second, 800) is Flaw.OLD


def test_silence_for_750_ms_loses_the_link_for_good(pair):
    a, b = pair
    chat(a, b, 0, 1000)
    assert a.alive(1749)
    assert not a.alive(1750)
    b.receive(a.seal(b"", 1700), 1700 + SKEW_MS)
    assert flaw_of(a, b.seal(b"fresh", 1760 + SKEW_MS), 1760) is Flaw.OLD
    assert not a.alive(1760)


def test_a_recording_is_useless_after_the_receiver_starts_anew():
    recording = meet(end("a", "b", 1), end("b", "a", 2))
    again = end("a", "b", 3)
    again.receive(recording[0], 0)
    assert flaw_of(again, recording[1], 0) is Flaw.EARLIER_START
    assert not again.alive(0)


def test_a_peer_that_starts_anew_is_met_and_its_earlier_start_cannot_come_back():
    a, old, new = end("a", "b", 1), end("b", "a", 2), end("b", "a", 3)
    _, proof = meet(a, old)
    meet(a, new, 50)
    assert flaw_of(a, proof, 60) is Flaw.EARLIER_START
    chat(a, new, 100, 200)


def test_a_recorded_greeting_does_not_disturb_a_good_link(pair):
    a, b = pair
    assert not a.receive(end("b", "a", 9).greet(0), 10).new_peer
    chat(a, b, 100, 200)


@given(st.binary(max_size=300))
def test_garbage_is_rejected(garbage):
    assert flaw_of(end("a", "b", 1), garbage, 0) in (Flaw.SHORT, Flaw.HASH)
