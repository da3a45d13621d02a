"""Every setting, of the station or of one element, that is less restrictive than its default."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from controller.station.braking import braking_m, room_m
from controller.station.model import BORDER, Diamond, Point, Signal, Station, Track
from controller.station.plan import Plan
from controller.station.routes import Kind
from controller.station.settings import LIMITS, SLOW_KMH, Settings

#: What each number of the settings means. The English stands beside its limits.
ROMANIAN_MEANINGS = {
    "confirm_s": "timpul pentru confirmarea unei comenzi speciale",
    "start_hold_s": "blocarea de la pornire",
    "dfp_s": "deszăvorârea forțată a unui parcurs de circulație",
    "dfp_shunt_s": "deszăvorârea forțată a unui parcurs de manevră",
    "clear_delay_s": "timpul după care o secțiune contează ca liberă",
    "throw_timeout_s": "timpul permis pentru manevrarea unui macaz",
    "lamp_proof_s": "timpul permis pentru controlul unui bec",
    "overlap_m": "lungimea drumului de alunecare",
    "overlap_slow_m": "drumul de alunecare la cel mult 40 km/h",
    "overlap_release_s": "deszăvorârea drumului de alunecare",
    "flank_depth": "macazele prin care trece căutarea protecției de flanc a unui tren",
    "conflict_m": "distanța sub care lampa de oprire nu este controlată",
    "conflict_slow_m": "aceeași distanță la manevră sau sub 40 km/h",
    "free_run_m": "distanța liberă care scutește de controlul lămpii de oprire",
    "free_run_slow_m": "aceeași distanță la viteză redusă",
    "whole_release_s": "întârzierea deszăvorârii nefracționate",
    "short_section_m": "lungimea sub care o secțiune poate să nu sesizeze un tren",
    "mid_release_s": "deszăvorârea unei linii cu macaz la mijloc",
    "call_on_s": "durata indicației de chemare",
    "warning_s": "avertizarea dată de o trecere la nivel din linie curentă",
    "closing_s": "timpul permis pentru închiderea unei treceri la nivel",
    "request_s": "durata de valabilitate a comenzii SOBB",
    "deceleration_mps2": "decelerația în palier",
    "overrun_s": "timpul cât un semnal contează ca depășit",
}


class _Laxer(NamedTuple):
    rule: str
    en: str
    ro: str


def laxer_settings(plan: Plan, language: str = "en") -> list[str]:
    """A sentence for each, with its rule. Keys are spelt as in the station file."""
    found = (*_of_the_station(plan.station.settings), *_of_braking(plan.station), *_of_signals(plan), *_of_points(plan))
    return [f"{each.ro if language == 'ro' else each.en} ({each.rule})" for each in found]


def _of_the_station(settings: Settings) -> Iterator[_Laxer]:
    default = Settings()
    for name, limit in LIMITS.items():
        value, usual, below = getattr(settings, name), getattr(default, name), limit.laxer == "below"
        if value < usual if below else value > usual:
            yield _Laxer(
                limit.rule,
                f"{name} is {value:g}, {limit.laxer} the default {usual:g}: {limit.meaning}",
                f"{name} este {value:g}, {'sub' if below else 'peste'} valoarea implicită {usual:g}: "
                + ROMANIAN_MEANINGS[name],
            )
    if settings.free_run:
        yield _Laxer(
            "LAMP-3",
            "free_run is on: no stop lamp is proved before a long track with no points",
            "free_run este activ: lampa de oprire nu este controlată înaintea unei linii lungi fără macaze",
        )


def _of_braking(station: Station) -> Iterator[_Laxer]:
    """For each row of a table, the slowing that is furthest below the default, down the steepest track."""
    usual = replace(station, settings=Settings())
    tracks = [each for each in station.elements.values() if isinstance(each, Track)]
    grip = min(room_m(usual, [(end, t.name)]) / t.length_m for t in tracks for end in (t.neighbours[0], BORDER))
    speeds = list(dict.fromkeys(min(kmh, station.line_speed_kmh) for kmh, _ in station.settings.braking))
    for at, kmh in enumerate(speeds):
        changes = [
            (braking_m(station, kmh, to), round(braking_m(usual, kmh, to) / grip), to) for to in (0, *speeds[:at])
        ]
        metres, usual_m, to = min(changes, key=lambda change: change[0] - change[1])
        if metres < usual_m:
            yield _Laxer(
                "BRAKE-1",
                f"braking gives {metres:g} m from {kmh} to {to} km/h, below the default {usual_m} m",
                f"braking dă {metres:g} m de la {kmh} la {to} km/h, sub valoarea implicită de {usual_m} m",
            )


def _of_signals(plan: Plan) -> Iterator[_Laxer]:
    default = Settings()
    fast_ends = {route.end for route in plan.routes if route.kind is Kind.TRAIN and route.speed_kmh > SLOW_KMH}
    for name, signal in plan.station.signals.items():
        usual_m = default.overlap_m if signal in fast_ends else default.overlap_slow_m
        if signal.overlap_m is not None and signal.overlap_m < usual_m:
            yield _Laxer(
                "OVERLAP-1",
                f"signal {name}: overlap is {signal.overlap_m:g}, below the default {usual_m:g}",
                f"semnalul {name}: overlap este {signal.overlap_m:g}, sub valoarea implicită {usual_m:g}",
            )
        if is_near_conflict(plan, signal):
            yield _Laxer(
                "LAMP-3",
                f"signal {name}: conflict_distance is {signal.conflict_m:g}, "
                "so a route to it may not prove its stop lamp",
                f"semnalul {name}: conflict_distance este {signal.conflict_m:g}, "
                "deci un parcurs până la el poate să nu îi controleze lampa de oprire",
            )
        if signal.protects:
            yield _Laxer(
                "LAMP-4",
                f"signal {name}: protects is true, so its stop lamp ends a flank search",
                f"semnalul {name}: protects este true, deci lampa sa de oprire încheie căutarea protecției de flanc",
            )


def is_near_conflict(plan: Plan, signal: Signal) -> bool:
    settings = plan.station.settings
    longest_m = max(settings.conflict_slow_m, settings.conflict_m if signal.for_trains else 0)
    return signal.conflict_m is not None and signal.conflict_m < longest_m


def _of_points(plan: Plan) -> Iterator[_Laxer]:
    for name, element in plan.station.elements.items():
        if isinstance(element, Point) and not element.protects:
            yield _Laxer(
                "FLANK-11",
                f"point {name}: protects is false, so it never protects a flank",
                f"macazul {name}: protects este false, deci nu este niciodată macaz de acoperire",
            )
        if isinstance(element, Point) and not element.rear_lock:
            yield _Laxer(
                "REAR-1",
                f"point {name}: rear_lock is false, so no shunting route locks it in rear",
                f"macazul {name}: rear_lock este false, deci niciun parcurs de manevră nu îl zăvorăște în spate",
            )
        if isinstance(element, Point | Diamond) and element.no_flank:
            en, ro = ("point", "macazul") if isinstance(element, Point) else ("crossing", "traversarea")
            legs = ", ".join(element.no_flank)
            yield _Laxer(
                "FLANK-4",
                f"{en} {name}: no_flank is set, so shunting routes and overlaps seek no protection toward {legs}",
                f"{ro} {name}: no_flank este dat, deci parcursurile de manevră și drumurile de alunecare "
                f"nu caută protecție de flanc spre {legs}",
            )
