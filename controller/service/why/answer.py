"""`zavor why`: the answer about one object, as lines. The first is the answer itself."""

from __future__ import annotations

from collections.abc import Iterator

from controller.service.journal import sentences
from controller.service.journal.entries import ENDED, now_ms
from controller.service.journal.past import cycle_at
from controller.service.journal.reader import Journal
from controller.service.journal.record import Kind, Record
from controller.service.journal.rerun import Logics, step_of
from controller.service.log.naming import kinds_taken_by, split_kind
from controller.service.moments import Moment, stamp
from controller.service.why.drops import PERMISSIVE, Drop, last_drop, tell_drop
from controller.service.why.inquiry import Inquiry
from controller.service.why.scene import NotRecorded, Scene
from controller.service.why.standing import Standing
from controller.station.errors import BadInput, did_you_mean
from controller.station.names import fold

#: Where objects share a name, they are told in this order.
_KINDS = ("signal", "point", "section", "line", "crossing", "diamond", "end", "station", "rbc")
_CLEARING = "object IN ('ROUTE', 'SHUNT', 'FORCE', 'RSLL', 'RAS', 'CH1', 'CH2', 'CH3')"
_MOST_DROPS = 5
_SOON_MS = 300_000


def why(journal: Journal, logics: Logics, words: str, moment: Moment | None = None) -> list[str]:
    """With no moment it is about the latest state."""
    span = journal.span()
    at_ms = moment.last_ms if moment else max(now_ms(), span[1] if span else 0)
    cycle = cycle_at(journal, at_ms)
    if span is None or cycle is None:
        begins = f": it begins at {stamp(span[0])}" if span and span[0] > at_ms else ""
        raise BadInput(f"the journal has no cycle of the station by {stamp(at_ms)}{begins}.")
    lines: list[str] = []
    for kind, name in _objects(journal, words):
        inquiry = Inquiry(journal, logics, at_ms, cycle)
        lines += _signal(inquiry, name, moment) if kind == "signal" else _other(inquiry, kind, name)
    return [line for line in lines if line.strip()]


def _objects(journal: Journal, words: str) -> list[tuple[str, str]]:
    kind, word = split_kind(words.split(), _KINDS)
    kinds = (kind,) if kind else _KINDS
    known = sorted((each for each in journal.objects() if each[0] in kinds), key=lambda each: _KINDS.index(each[0]))
    found = [each for each in known if fold(each[1]) == fold(word)]
    if not found and word.lower().startswith(("route ", "shunt ")):
        raise BadInput("for a route, ask about its signal, or about the section or point that stays locked.")
    if not found:
        what = kind or "signal, point, section, line or crossing"
        raise BadInput(f'there is no {what} "{word}".{did_you_mean(word, [name for _, name in known])}')
    # A station end is named after its entry signal, and it is the signal that is meant.
    return [each for each in found if each[0] != "end"] or found


def _standing(inquiry: Inquiry) -> tuple[Scene, Standing] | str:
    """The circuit at the time of the question, or why there is none."""
    if inquiry.cycle.state == ENDED:
        when = inquiry.when(inquiry.cycle)
        return f"the channels are latched safe since {when}: {step_of(inquiry.cycle).ended} (START-3)"
    try:
        scene = Scene(inquiry.journal, inquiry.logics, inquiry.cycle)
    except NotRecorded:
        return "the journal lacks the cycles before that time"
    return scene, Standing(inquiry, scene)


def _doubts(inquiry: Inquiry, scene: Scene) -> Iterator[str]:
    if scene.rerun.differing:
        yield "caution: this release's logic does not give the outputs that were recorded; see zavor replay"
    lost = [inquiry.last(Kind.ALARM, side, "object = 'channel' AND state = 'unreachable'") for side in "AB"]
    if all(record is not None and record.id > inquiry.cycle.id for record in lost):
        yield f"caution: nothing was heard of either channel after {inquiry.when(inquiry.cycle)}"


def _signal(inquiry: Inquiry, name: str, moment: Moment | None) -> Iterator[str]:
    drop = last_drop(inquiry, name)
    drops = _drops_within(inquiry, name, moment) if moment else []
    attempt = inquiry.last(Kind.COMMAND, name, f"state != 'confirm' AND {_CLEARING}")
    if attempt is not None and drop is not None and attempt.id < drop.record.id:
        attempt = None
    clear, state = _signal_state(inquiry, name, attempt, dropped=drop is not None and attempt is None)
    earlier = [line for each in drops or ([drop] if drop else []) for line in tell_drop(inquiry, name, each)]
    # The drop is the news, unless the signal has cleared or been asked to since.
    yield from (*earlier, *state) if drops or not (clear or attempt) else (*state, *earlier)
    if moment and not drops:
        where = f"name = ? AND kind = ? AND NOT is_on AND time_ms BETWEEN ? AND ? AND {PERMISSIVE} ORDER BY id LIMIT 1"
        times = (inquiry.at_ms + 1, inquiry.at_ms + _SOON_MS)
        for record in inquiry.journal.where(where, name, Kind.OUTPUT, *times, index="by_time"):
            yield "soon after that:"
            yield from tell_drop(inquiry, name, Drop(record))


def _drops_within(inquiry: Inquiry, name: str, moment: Moment) -> list[Drop]:
    found = inquiry.latest(Kind.OUTPUT, name, f"NOT is_on AND {PERMISSIVE}")
    drops: list[Drop] = []
    for record in found:
        if record.time_ms < moment.first_ms or len(drops) == _MOST_DROPS:
            break
        drops.insert(0, Drop(record))
    return drops


def _signal_state(inquiry: Inquiry, name: str, attempt: Record | None, *, dropped: bool) -> tuple[bool, list[str]]:
    """Whether it shows more than stop, and the lines that say so or why not."""
    found = _standing(inquiry)
    if isinstance(found, str):
        return False, [f"{name}: {found}"]
    scene, standing = found
    states = standing.states("signal", name)
    permissive = [each for each in states if each.state in ("proceed", "shunt", "CH1", "CH2", "CH3")]
    more = [standing.tell_state(each) for each in states if each not in permissive]
    if permissive:
        first = standing.tell_state(permissive[0])
        if late := scene.failing("aspect", name):
            more.insert(0, f"its aspect is lowered: {standing.reasons(late)}")
    else:
        failing = scene.failing("signal", name)
        verb = "stays at stop" if dropped else "does not clear" if attempt else "is at stop"
        first = f"{name} {verb}: {standing.reasons(failing) or 'it is waiting for its lamps to prove'}"
        more = [*standing.hold(), *standing.behind(failing, ("signal", name)), *more]
    if attempt is not None:
        more.append(f"at {inquiry.when(attempt)}, {attempt.text}")
    more += (*standing.unread("signal", name), *standing.timers(name), *_doubts(inquiry, scene))
    return bool(permissive), [first, *(f"  {line}" for line in dict.fromkeys(more))]


def _other(inquiry: Inquiry, kind: str, name: str) -> Iterator[str]:
    found = _standing(inquiry)
    if isinstance(found, str):
        yield f"{kind} {name}: {found}"
        return
    scene, standing = found
    failing, states = scene.failing(kind, name), standing.states(kind, name)
    if kind == "point":
        failing += scene.lost([scene.logic.drawing.points.out_of_the_way[name]])
    told = [standing.tell_state(each) for each in sorted(states, key=lambda each: each.alarm is None)]
    if failing:
        first = standing.reasons(failing)
    elif kind in ("point", "section"):
        in_overlap = any(each.state == "overlap" for each in states)
        first = sentences.of_state(kind, name, "overlap", True) if in_overlap else f"{kind} {name} is not locked"
    else:
        first = told.pop(0) if told else f"{kind} {name} has nothing to report"
    more = [*standing.behind(failing, (kind, name)), *told, *standing.unread(kind, name)]
    more += (*standing.timers(f"{kind} {name}"), *standing.hold())
    if command := _refusal(inquiry, kind, name):
        more.append(f"at {inquiry.when(command)}, {command.text}")
    yield first
    yield from (f"  {line}" for line in dict.fromkeys([*more, *_doubts(inquiry, scene)]))


def _refusal(inquiry: Inquiry, kind: str, name: str) -> Record | None:
    """The last command for this very object, if that was refused and the object has stayed as it was."""
    commands = inquiry.latest(Kind.COMMAND, name, "state != 'confirm'")
    last = next((each for each in commands if kind in kinds_taken_by(each.object)), None)
    if last is None or last.state != "refused":
        return None
    changed = inquiry.last(Kind.STATE, name, "object = ?", kind)
    return last if changed is None or changed.id < last.id else None
