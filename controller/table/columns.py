"""TABLE-1: the columns of the control table, and its words in Romanian and in English."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from controller.station.model import StationEnd
from controller.station.routes import Kind


class Column(IntEnum):
    NUMBER = 1
    START = 2
    END = 3
    ASPECTS = 4
    VARIANT = 5
    POINTS = 6
    FLANK = 7
    SECTIONS = 8
    FOULING = 9
    TRAINS_FROM = 10
    TRAINS_TO = 11
    SHUNTING_FROM = 12
    SHUNTING_TO = 13
    OVERLAP_POINTS = 14
    OVERLAP_FLANK = 15
    OVERLAP_SECTIONS = 16
    OVERLAP_FOULING = 17


OVERLAP_COLUMNS = tuple(column for column in Column if column >= Column.OVERLAP_POINTS)
INCOMPATIBLE = {
    Kind.TRAIN: (Column.TRAINS_FROM, Column.TRAINS_TO),
    Kind.SHUNT: (Column.SHUNTING_FROM, Column.SHUNTING_TO),
}
SHUNTING_ASPECT = "Aa"


@dataclass(frozen=True)
class Wording:
    code: str
    title: str
    #: Each heading with the columns under it; none under a heading that is one column.
    headings: tuple[tuple[str, tuple[str, ...]], ...]
    station_end: str
    no_end: str
    kind: str
    kinds: dict[Kind, str]
    notes: str
    not_certified: str
    fingerprint: str
    laxer: str
    none_laxer: str
    shortfalls: str
    covers: str  # of a line's name and its sections
    notation: str
    legend: tuple[tuple[str, str], ...]

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each column's upper and lower heading."""
        return [(upper, lower) for upper, lowers in self.headings for lower in lowers or ("",)]

    def heading(self, column: Column) -> str:
        return " – ".join(filter(None, self.pairs[column - 1]))

    def group(self, end: StationEnd | None, kind: Kind) -> str:
        return f"{f'{self.station_end} {end}' if end else self.no_end} – {self.kinds[kind]}"


def _legend(*meanings: str) -> tuple[tuple[str, str], ...]:
    in_cells = ("+1; -3", "[+5]", "±7", "[M7]", "[TN2]", "V, G, Aa", "3G, Vc3", "011TM")
    return tuple(zip((*in_cells, "X(3, 5)", "X(-3&+5)", "Y1 – Y5", "a), b)"), meanings, strict=True))


ROMANIAN = Wording(
    code="ro",
    title="Tabel de parcursuri",
    headings=(
        ("Numărul curent", ()),
        ("Parcursul comandat", ("Semnalul de începere a parcursului", "Semnalul de terminare a parcursului")),
        ("Indicația semnalului", ()),
        ("Varianta", ()),
        ("Macaze controlate și zăvorâte", ("în parcurs", "de acoperire")),
        ("Secțiuni izolate controlate", ("în parcurs", "fără gabarit")),
        (
            "Parcursuri incompatibile",
            ("De circulație", "De circulație, până la semnal", "De manevră", "De manevră, până la semnal"),
        ),
        ("Drum de alunecare", ("Macaze", "Macaze de acoperire", "Secțiuni", "Secțiuni fără gabarit")),
    ),
    station_end="Capătul",
    no_end="Fără capăt",
    kind="Genul",
    kinds={Kind.TRAIN: "circulație", Kind.SHUNT: "manevră"},
    notes="Note",
    not_certified="Dedus de zavor din planul stației. Nu este certificat: trebuie verificat de un inginer SCB.",
    fingerprint="Amprenta logicii",
    laxer="Setări mai puțin restrictive decât cele implicite",
    none_laxer="Nicio setare nu este mai puțin restrictivă decât cea implicită.",
    shortfalls="Avertizări mai scurte decât distanța de frânare",
    covers="Semnalele de ieșire spre {} controlează libere și secțiunile {} (BLOCK-1)",
    notation="Notații",
    legend=_legend(
        "macaz pe plus; pe minus (sabot: plus pe șină)",
        "în coloana 6: macaz zăvorât în spatele semnalului de început",
        "macaz cerut dual; este zăvorât numai dacă apare și cu un singur semn",
        "în coloanele 7 și 15: protecție de flanc prin lampa de oprire a semnalului",
        "în coloanele 8 și 16: trecere la nivel în parcurs, în drumul de alunecare sau pe linia de ieșire",
        "verde, galben, alb lunar; c = clipitor",
        "viteza în zeci de km/h: de la acest semnal, de la cel următor",
        "terminare manevră pe linia 011",
        "parcursurile de la X care conțin macazul 3 sau macazul 5",
        "parcursurile de la X care conțin și -3, și +5",
        "semnalele Y cu numere de la 1 la 5, arabe sau romane",
        "variantele drumului de alunecare; coloanele 10–13 sunt pentru prima",
    ),
)

ENGLISH = Wording(
    code="en",
    title="Control table",
    headings=(
        ("Number", ()),
        ("Route", ("Start signal", "End signal")),
        ("Signal aspect", ()),
        ("Variant", ()),
        ("Points detected and locked", ("in the route", "for flank protection")),
        ("Sections proved clear", ("in the route", "without clearance")),
        ("Incompatible routes", ("Train", "Train, up to signal", "Shunting", "Shunting, up to signal")),
        ("Overlap", ("Points", "Flank points", "Sections", "Sections without clearance")),
    ),
    station_end="Station end",
    no_end="No station end",
    kind="Kind",
    kinds={Kind.TRAIN: "train", Kind.SHUNT: "shunting"},
    notes="Notes",
    not_certified="Derived by zavor from the layout. Not certified: a signalling engineer must check it.",
    fingerprint="Fingerprint of the logic",
    laxer="Settings less restrictive than their defaults",
    none_laxer="No setting is less restrictive than its default.",
    shortfalls="Warnings shorter than the braking distance",
    covers="The exit signals toward {} also need {} clear (BLOCK-1)",
    notation="Notation",
    legend=_legend(
        "a point at plus; at minus (a derailer is plus on the rail)",
        "in column 6: a point locked in rear of the start signal",
        "a dual point; it is locked only if it is also listed with one sign",
        "in columns 7 and 15: flank protection by that signal's stop lamp",
        "in columns 8 and 16: a level crossing in the route, in the overlap or on the line that it leaves by",
        "green, yellow, lunar white; c = flashing",
        "the speed in tens of km/h: from this signal, from the next",
        "shunting ends on track 011",
        "the routes from X that contain point 3 or point 5",
        "the routes from X that contain both -3 and +5",
        "the Y signals numbered 1 to 5, in Arabic or Roman figures",
        "the ways in which the overlap can lie; columns 10–13 are for the first",
    ),
)

LANGUAGES = {wording.code: wording for wording in (ROMANIAN, ENGLISH)}
