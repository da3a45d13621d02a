"""The table of steps. To add one, write its builder and give it a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from controller.station.errors import BadInput, did_you_mean
from controller.station.names import fold
from hil.scenario import doing, expecting


@dataclass(frozen=True)
class Form:
    """One kind of step. `arguments` is both its help and its count: [X] may be left out, and X… repeats."""

    keywords: str
    arguments: str
    build: doing.Builder  # called with the vocabulary and the arguments
    settles: bool = True  # time passes after it

    def takes(self, count: int) -> bool:
        arguments = self.arguments.split()
        least = sum(not argument.startswith("[") for argument in arguments)
        return count >= least and ("…" in self.arguments or count <= len(arguments))


FORMS = (
    Form("do", "COMMAND…", doing.do),
    Form("refuse", "COMMAND… [because] [RULE-ID]", doing.refuse),
    Form("occupy", "SECTION…", doing.on_sections("occupy")),
    Form("clear", "SECTION…", doing.on_sections("clear")),
    Form("flicker", "SECTION SECONDS", doing.for_a_moment("flicker", "occupy", "clear")),
    Form("lose shunt", "SECTION SECONDS", doing.for_a_moment("lose shunt", "lose_shunt", "regain_shunt")),
    Form("slow section", "SECTION…", doing.on_sections("slow_section")),
    Form("repair section", "SECTION…", doing.on_sections("repair_section")),
    Form("stale input", "A|B KIND NAME FUNCTION", doing.on_input(stale=True)),
    Form("invert input", "A|B KIND NAME FUNCTION", doing.on_input(inverted=True)),
    Form("repair input", "A|B KIND NAME FUNCTION", doing.on_input()),
    Form("fail point", "POINT", doing.on_point("fail_point")),
    Form("obstruct point", "POINT", doing.on_point("obstruct_point")),
    Form("trail point", "POINT", doing.on_point("trail_point")),
    Form("repair point", "POINT", doing.on_point("repair_point")),
    Form("fail lamp", "SIGNAL LAMP", doing.on_lamp("fail_lamp")),
    Form("light lamp", "SIGNAL LAMP", doing.on_lamp("light_lamp")),
    Form("repair lamp", "SIGNAL LAMP", doing.on_lamp("repair_lamp")),
    Form("jam crossing", "CROSSING", doing.on_crossing("jam_crossing")),
    Form("fail crossing", "CROSSING", doing.on_crossing("fail_crossing")),
    Form("repair crossing", "CROSSING", doing.on_crossing("repair_crossing")),
    Form("guard crossing", "CROSSING", doing.on_crossing("guard_crossing")),
    Form("unguard crossing", "CROSSING", doing.on_crossing("unguard_crossing")),
    Form("train", "NAME PLACE…", doing.add_train),
    Form("reverse", "TRAIN [train|shunting]", doing.reverse),
    Form("hold", "TRAIN", doing.on_train("hold_train")),
    Form("start", "TRAIN", doing.on_train("start_train")),
    Form("overrun", "TRAIN [METRES]", doing.overrun),
    Form("excuse overruns", "", doing.excuse_overruns, settles=False),
    Form("remove", "TRAIN", doing.on_train("remove_train")),
    Form("restart", "", doing.restart),
    Form("wait", "SECONDS", doing.wait, settles=False),
    Form("expect signal", "SIGNAL stop|proceed|shunt|call-on|CODE", expecting.signal, settles=False),
    Form("expect point", "POINT plus|minus|lost|locked|free", expecting.point, settles=False),
    Form("expect section", "SECTION locked|free", expecting.section, settles=False),
    Form("expect crossing", "CROSSING open|moving|closed", expecting.crossing, settles=False),
    Form("expect train", "TRAIN waiting|gone|on [SECTION]", expecting.train, settles=False),
    Form("expect released", "COMMAND…", expecting.released, settles=False),
    Form("expect alarm", "WORDS…", expecting.alarm, settles=False),
    Form("expect idle", "", expecting.idle, settles=False),
    Form("neighbour", "LINE COMMAND [LINE]", doing.neighbour),
    Form("fail link", "LINE", doing.on_neighbour("fail_link")),
    Form("repair link", "LINE", doing.on_neighbour("repair_link")),
    Form("fail rbc", "[LINE]", doing.on_neighbour("fail_rbc")),
    Form("repair rbc", "[LINE]", doing.on_neighbour("repair_rbc")),
    Form("expect fouling", "POINT on|off", expecting.fouling, settles=False),
    Form("expect authority", "LINE out|in|none", expecting.authority, settles=False),
)


def find_form(words: Sequence[str]) -> tuple[Form, doing.Builder, Sequence[str]]:
    """The kind of step that a line is, its builder, and its arguments."""
    for form in FORMS:
        keywords = form.keywords.split()
        if [fold(word) for word in words[: len(keywords)]] == keywords:
            arguments = words[len(keywords) :]
            if not form.takes(len(arguments)):
                raise BadInput(f"write this step as: {form.keywords} {form.arguments.replace('] [', ' ')}".rstrip())
            return form, form.build, arguments
    verb = fold(words[0])
    objects = [form.keywords.split()[1] for form in FORMS if form.keywords.startswith(f"{verb} ")]
    if objects:
        hint = did_you_mean(words[1], objects) if len(words) > 1 else ""
        raise BadInput(f"{verb} must be followed by one of {', '.join(objects)}.{hint}")
    verbs = ["station", "orient", *(form.keywords.split()[0] for form in FORMS)]
    raise BadInput(f'there is no step "{words[0]}".{did_you_mean(words[0], verbs)}')
