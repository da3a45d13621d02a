"""Reading a YAML file into a pydantic model, with every problem as a plain sentence at its line.

The model's annotations say how to read the text: its keys, enums and literals match in any letter case,
while the keys of a `dict` are names and keep their case. A `dict` field's `title` is what one entry is called.
"""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from controller.station.errors import BadInput, Problem, did_you_mean
from controller.station.names import fold, standard_letters
from controller.station.textfile import read_text
from controller.station.yamltree import Form, Node, parse_tree

MOST_PROBLEMS = 100

M = TypeVar("M", bound=BaseModel)
Where = tuple[str | int, ...]  # the keys and list positions that lead to a value

TRUTH = {"true": True, "yes": True, "on": True, "da": True, "false": False, "no": False, "off": False, "nu": False}
_DECIMAL = re.compile(r"[+-]?[0-9]+([.,][0-9]+)?")
# 1.300 is thirteen hundred in Romanian and 1,300 is in English.
_PERHAPS_THOUSANDS = re.compile(r"[1-9]\.[0-9]{3}|[1-9][0-9]{0,2},[0-9]{3}")
_SENTENCES = {
    "int_parsing": 'must be a whole number, not "{input}"',
    "float_parsing": 'must be a number, not "{input}"',
    "finite_number": 'must be a number, not "{input}"',
    "greater_than": "must be more than {gt:g}, not {input}",
    "greater_than_equal": "must be at least {ge:g}, not {input}",
    "less_than": "must be less than {lt:g}, not {input}",
    "less_than_equal": "must be at most {le:g}, not {input}",
    "too_short": "must list at least {min_length}, not {actual_length}",
    "too_long": "must list at most {max_length}",
    "string_too_long": "is longer than {max_length} characters",
    "value_error": "{error}",
}


def read_yaml(path: str | Path, model: type[M], newest_format: int = 1) -> tuple[M, Document]:
    """The file as a model, and its document, with which to place the problems that further checks find."""
    return parse_yaml(read_text(path), str(path), model, newest_format)


def parse_yaml(text: str, file: str, model: type[M], newest_format: int = 1) -> tuple[M, Document]:
    document = Document(text, file, model, newest_format)
    value = document.validate(model)
    if value is None or document.problems:
        raise document.failure()
    return value, document


class Document:
    """A file's values, the line of each, and the problems found in it so far."""

    def __init__(self, text: str, file: str, model: type[BaseModel], newest_format: int = 1) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self._lines: dict[Where, int] = {}
        self._titles: dict[Where, str] = {}
        self._refused: set[Where] = set()
        root = parse_tree(text, file)
        self._check_format(root, newest_format)
        self._lines[()] = root.line
        self.data: dict[str, Any] = self._read(root, model, ())

    def line(self, where: Where) -> int:
        """The line of a value or, if the file lacks it, of what should hold it."""
        return next(self._lines[where[:n]] for n in range(len(where), -1, -1) if where[:n] in self._lines)

    def report(self, where: Where, cause: str) -> None:
        self._report_at(self.line(where), cause)

    def failure(self) -> BadInput:
        return BadInput(*sorted(dict.fromkeys(self.problems), key=lambda problem: problem.line or 0))

    def raise_problems(self) -> None:
        if self.problems:
            raise self.failure()

    def validate(self, model: type[M], where: Where = ()) -> M | None:
        """One part of the file as a model; none, with its problems reported, if it does not fit."""
        part: Any = self.data
        for key in where:
            part = part.get(key, {})
        try:
            return model.model_validate(part)
        except ValidationError as failure:
            for error in failure.errors(include_url=False):
                self._report_invalid((*where, *error["loc"]), error)
            return None

    def _report_invalid(self, where: Where, error: Mapping[str, Any]) -> None:
        # A list whose item was refused is not too short as well.
        about = error["type"] == "too_short" and len(error["input"]) >= error["ctx"]["min_length"]
        if about or any(where[:n] in self._refused for n in range(len(where) + 1)):
            return
        if error["type"] == "missing":
            self.report(where, f"{self._subject(where)} is missing.")
            return
        sentence = _SENTENCES.get(error["type"], "is wrong: {msg}").format(**error, **error.get("ctx", {}))
        self._refuse(where, sentence if sentence.endswith((".", "?")) else f"{sentence}.")

    def _report_at(self, line: int, cause: str) -> None:
        self.problems.append(Problem(cause, self.file, line))
        if len(self.problems) >= MOST_PROBLEMS:
            raise BadInput(*self.failure().problems, Problem(f"stopped after {MOST_PROBLEMS} problems.", self.file))

    def _refuse(self, where: Where, predicate: str) -> None:
        self._refused.add(where)
        self.report(where, f"{self._subject(where)} {predicate}")

    def _subject(self, where: Where) -> str:
        """Such as `track 011: length`."""
        words: list[str] = []
        for n, key in enumerate(where):
            if where[:n] in self._titles:
                words[-1] = f"{self._titles[where[:n]]} {key}"
            else:
                words.append(f"item {key + 1}" if isinstance(key, int) else key)
        return ": ".join(words) or "the file"

    def _check_format(self, root: Node, newest: int) -> None:
        """A newer file is refused before its keys are judged, since they may mean something else."""
        if root.form is not Form.MAPPING:
            raise BadInput(Problem("the file must hold keys with values, such as format: 1.", self.file, root.line))
        for key, value in root.pairs:
            if fold(key.text) == "format" and value.text.isdecimal() and int(value.text) > newest:
                cause = f"format {value.text} is newer than this zavor, which reads format {newest}. Upgrade zavor."
                raise BadInput(Problem(cause, self.file, key.line))

    def _read(self, node: Node, annotation: Any, where: Where) -> Any:
        wanted = _bare(annotation, node.form)
        form = _form_of(wanted) or node.form
        if node.is_empty and form is not Form.TEXT:
            node = Node(form, node.line)
        elif node.form is Form.TEXT and form is Form.LIST:
            node = Node(form, node.line, children=[node])
        if node.form is not form:
            found = f'"{node.text}"' if node.form is Form.TEXT else node.form.value
            self._refuse(where, f"must be {form.value}, not {found}.")
            return {} if form is Form.MAPPING else None
        if form is Form.TEXT:
            return self._read_text(node.text, wanted, where)
        if form is Form.LIST:
            return self._read_list(node, get_args(wanted) or (Any,), where)
        if isinstance(wanted, type) and issubclass(wanted, BaseModel):
            return self._read_fields(node, wanted, where)
        return self._read_entries(node, (get_args(wanted) or (Any,))[-1], where)

    def _read_list(self, node: Node, kinds: Sequence[Any], where: Where) -> list[Any]:
        items = []
        for n, child in enumerate(node.children):
            self._lines[*where, n] = child.line
            kind = kinds[n] if n < len(kinds) and kinds[n] is not Ellipsis else kinds[0]
            items.append(self._read(child, kind, (*where, n)))
        return items

    def _read_entries(self, node: Node, kind: Any, where: Where) -> dict[str, Any]:
        entries = {}
        for key, value in self._pairs(node, where, entries=True):
            name = standard_letters(key.text)
            self._lines[*where, name] = key.line
            entries[name] = self._read(value, kind, (*where, name))
        return entries

    def _read_fields(self, node: Node, model: type[BaseModel], where: Where) -> dict[str, Any]:
        known = _keys_of(model)
        values = {}
        pairs = list(self._pairs(node, where))
        absent = known.keys() - {_key(key.text) for key, _ in pairs}
        for key, value in pairs:
            folded: str | None = _key(key.text)
            if folded not in known:
                folded = self._unknown_key(key, known, absent, where)
                if folded is None or value.is_empty:
                    continue
            name, annotation, title = known[folded or ""]
            self._lines[*where, name] = key.line
            if title is not None:
                self._titles[*where, name] = title
            values[name] = self._read(value, annotation, (*where, name))
        return values

    def _unknown_key(self, key: Node, known: Mapping[str, Any], absent: Iterable[str], where: Where) -> str | None:
        """Report it. If it is plainly a misspelling, return what was meant, so that nothing else fails for it."""
        word, colon, _ = key.text.partition(":")
        meant = next(iter(difflib.get_close_matches(_key(word), absent, n=1, cutoff=0.7)), None)
        hint = did_you_mean(meant or word, known) or f" The keys here are {', '.join(known)}."
        hint = " A colon needs a space after it." if colon else hint
        self._report_at(key.line, f'{self._subject(where)} has the unknown key "{key.text}".{hint}')
        if meant is not None:
            self._refused.add((*where, known[meant][0]))
        return meant

    def _pairs(self, node: Node, where: Where, entries: bool = False) -> Iterator[tuple[Node, Node]]:
        seen: dict[str, Node] = {}
        before = ""
        for key, value in node.pairs:
            if key.form is not Form.TEXT or key.is_empty:
                self._report_at(key.line, f"{self._subject(where)} has a key that is not a name.")
            elif node.in_braces and value.is_empty and key.text[0].isdigit() and _DECIMAL.fullmatch(before):
                cause = f"inside braces a comma ends the value, so {before},{key.text} is not one number."
                self._report_at(key.line, f"{cause} Use a decimal point, and no thousands separator.")
            elif entries and value.is_empty and ":" in key.text:
                self._report_at(key.line, f'{self._subject(where)} has "{key.text}". A colon needs a space after it.')
            elif (first := seen.setdefault(fold(key.text), key)) is not key:
                cause = f'duplicate key "{key.text}": {self._subject(where)} already has "{first.text}"'
                alike = "" if first.text == key.text else " Letter case, and ş for ș, make no difference."
                self._report_at(key.line, f"{cause} on line {first.line}.{alike}")
            else:
                yield key, value
            before = value.text

    def _read_text(self, text: str, wanted: Any, where: Where) -> Any:
        keywords = _keywords(wanted)
        text = re.sub("^[−–]", "-", text) if wanted in (int, float) else text  # as a word processor types a minus
        if not text:
            self._refuse(where, "has no value.")
        elif keywords and fold(text) in keywords:
            return keywords[fold(text)]
        elif keywords:
            words = ["true", "false"] if wanted is bool else [str(word) for word in keywords.values()]
            choice = " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
            self._refuse(where, f'must be {choice}, not "{text}".{did_you_mean(text, words)}')
        elif wanted in (int, float) and _PERHAPS_THOUSANDS.fullmatch(text):
            whole, decimals = re.split("[.,]", text)
            fraction = f"{whole}.{decimals}0" if decimals[-1] != "0" else f"{float(f'{whole}.{decimals}'):g}"
            self._refuse(where, f'is ambiguous as "{text}". Write {whole}{decimals} or {fraction}.')
        elif wanted in (int, float) and _DECIMAL.fullmatch(text):
            return text.replace(",", ".")
        elif wanted is float:
            self._refuse(where, f'must be a plain number, not "{text}".')
        else:
            return text
        return None


def _key(text: str) -> str:
    return fold(text).replace("-", "_")


@cache
def _keys_of(model: type[BaseModel]) -> Mapping[str, tuple[str, Any, str | None]]:
    """Each key that the model takes, folded: its true spelling, its annotation and its title."""
    return {_key(f.alias or name): (f.alias or name, f.annotation, f.title) for name, f in model.model_fields.items()}


def _bare(annotation: Any, form: Form) -> Any:
    """The type without its constraints. Of a union, the one member that has this form; else any type."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return _bare(get_args(annotation)[0], form)
    if origin in (Union, UnionType):
        members = [_bare(member, form) for member in get_args(annotation) if member is not NoneType]
        fitting = [member for member in members if len(members) == 1 or _form_of(member) is form]
        return fitting[0] if len(fitting) == 1 else Any
    return annotation


def _form_of(wanted: Any) -> Form | None:
    kind = get_origin(wanted) or wanted
    if kind is Any:
        return None
    if isinstance(kind, type) and issubclass(kind, BaseModel | Mapping):
        return Form.MAPPING
    return Form.LIST if kind in (list, tuple, set, frozenset, Sequence) else Form.TEXT


def _keywords(wanted: Any) -> Mapping[str, Any]:
    if wanted is bool:
        return TRUTH
    if isinstance(wanted, type) and issubclass(wanted, Enum):
        return {fold(str(member.value)): member.value for member in wanted}
    return {fold(str(word)): word for word in get_args(wanted)} if get_origin(wanted) is Literal else {}
