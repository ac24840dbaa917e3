"""From Python's values to the text of a case, and of the changes to one."""

from __future__ import annotations

import json
import numbers
import os
import re
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterable, Iterator, Mapping, Union

import numpy as np

from . import _core
from ._errors import BadInput

PathLike = Union[str, "os.PathLike[str]"]
CaseLike = Union[str, "os.PathLike[str]", Mapping[str, Any]]
Settings = Union[Mapping[str, Any], Iterable[str], None]


def case_names() -> list[str]:
    """The names of the built-in cases."""
    return _core.case_names()


def number_text(number: Any) -> str:
    """It loses no digit, and 40.0 is the command line's 40."""
    value = float(number)
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


def toml_text(key: str, value: Any) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Real):
        return number_text(value)
    if isinstance(value, (str, os.PathLike)):
        return json.dumps(os.fspath(value), ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, Mapping):
        return "{" + ", ".join(assignments(value, key + ".")) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(toml_text(key, item) for item in value) + "]"
    raise BadInput(f"{key} cannot be {value!r}: give a number, a text, True or False, or a list "
                   "or dict of those. A formula is a text")


def nested(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """A copy in which {"flow.reynolds": 40} is {"flow": {"reynolds": 40}}."""
    groups: dict[str, list[Any]] = {}
    for key, value in table.items():
        name, _, rest = str(key).partition(".")
        groups.setdefault(name, []).append({rest: value} if rest else value)
    copy = {}
    for name, parts in groups.items():
        if all(isinstance(part, Mapping) for part in parts):
            merged = {key: value for part in parts for key, value in part.items()}
            if len(merged) == sum(map(len, parts)):
                copy[name] = nested(merged, f"{prefix}{name}.")
                continue
        if len(parts) > 1:
            raise BadInput(f"{prefix}{name}, or a key in it, is given twice: give it once")
        copy[name] = parts[0]
    return copy


def assignments(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in nested(table, prefix).items():
        name = key if re.fullmatch(r"[\w-]+", key, re.ASCII) else toml_text(key, key)
        yield f"{name} = {toml_text(prefix + key, value)}"


def value_text(key: str, value: Any) -> str:
    """As it would follow `--set KEY=`. A plain word goes bare, as it may name a run's folder."""
    bare = isinstance(value, str) and re.fullmatch(r"[A-Za-z_][\w-]*", value, re.ASCII)
    if bare and value.lower() not in ("true", "false", "nan", "inf", "infinity"):
        return str(value)
    return toml_text(key, value)


def overrides(settings: Settings) -> list[str]:
    if isinstance(settings, Mapping):
        return [f"{key}={value_text(key, value)}" for key, value in settings.items()]
    texts = [settings] if isinstance(settings, str) else list(settings or [])
    if not all(isinstance(text, str) for text in texts):
        raise BadInput('set needs a dict, such as {"flow.reynolds": 40}')
    return texts


def case_text(case: Mapping[str, Any]) -> str:
    """Its paths are made absolute, so that the text may be stored anywhere."""
    def anchored(table: Any, key: str) -> Any:
        if isinstance(table, Mapping) and isinstance(table.get(key), (str, os.PathLike)):
            return {**table, key: Path(table[key]).absolute()}
        return table

    table = nested(case)
    if isinstance(table.get("body"), Mapping):
        raise BadInput('the bodies of a case are a list: "body": [{"shape": "circle"}]')
    if isinstance(table.get("body"), (list, tuple)):
        table["body"] = [anchored(body, "path") for body in table["body"]]
    if "initial" in table:
        table["initial"] = anchored(table["initial"], "from")
    return "".join(line + "\n" for line in assignments(table))


def case_name(case: Any) -> str:
    if not isinstance(case, (str, os.PathLike)):
        raise BadInput(f"a case is a name, a path or a dict, and not {case!r}")
    return str(os.fspath(case))


@contextmanager
def without_lines_of(file: str) -> Iterator[None]:
    """Messages about a dict do not name the lines of a text that its author never saw."""
    try:
        yield
    except BadInput as error:
        error.args = (re.sub(re.escape(file) + r"(:\d+|, line \d+)?", "case", str(error)),)
        raise


def load_case(case: CaseLike, settings: Settings) -> _core.Case:
    if not isinstance(case, Mapping):
        return _core.load_case(os.fsencode(case_name(case)), overrides(settings))
    with without_lines_of("case"):
        return _core.parse_case(case_text(case), overrides(settings), "case")
