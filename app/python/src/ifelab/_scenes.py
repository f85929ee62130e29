"""Scenes and settings, from Python's values to the TOML text that the library reads."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Union

import numpy as np

from ._results import Error

Settings = Mapping[str, object]
Scene = Union[str, "os.PathLike[str]", Settings]


def scene_source(scene: Scene) -> tuple[bytes, bool]:
    """The scene as the library takes it, and whether that is its text rather than its name."""
    if isinstance(scene, Mapping):
        lines = (f"{_key_text(key)} = {_value_text(key, value)}\n" for key, value in _leaves(scene))
        return _encoded("".join(lines)), True
    if isinstance(scene, os.PathLike):
        return os.fsencode(os.path.join(os.curdir, scene)), False
    if not isinstance(scene, str):
        raise Error("scene", f"a {type(scene).__name__} is not a scene. Give a file, an example's name or a dict.")
    return (_encoded(scene), True) if "\n" in scene else (os.fsencode(scene), False)


def setting_texts(settings: Settings) -> list[bytes]:
    """KEY=VALUE for each, as on the command line. So a string is read as TOML if it is that, and else as it stands."""
    if not isinstance(settings, Mapping):
        raise Error("settings", f'a {type(settings).__name__} will not do. Give a dict, such as {{"mesh.n": 32}}.')
    leaves = ((key, "" if value is None else value) for key, value in _leaves(settings))
    return [_encoded(f"{key}={value if isinstance(value, str) else _value_text(key, value)}") for key, value in leaves]


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")


def _leaves(table: Settings, prefix: str = "") -> Iterator[tuple[str, object]]:
    """With dotted keys, so that {"mesh": {"n": 8}} and {"mesh.n": 8} are one."""
    for key, value in table.items():
        if isinstance(value, Mapping) and prefix.count(".") < 3:
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _string_text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _key_text(key: str) -> str:
    return ".".join(part if re.fullmatch(r"[\w-]+", part, re.ASCII) else _string_text(part) for part in key.split("."))


def _value_text(key: str, value: object) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, str):
        return _string_text(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(value) if abs(int(value)) < 2**63 else _string_text(str(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = (f"{_key_text(str(name))} = {_value_text(f'{key}.{name}', item)}" for name, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return "[" + ", ".join(_value_text(key, item) for item in value) + "]"
    what = "None" if value is None else f"a {type(value).__name__}"
    raise Error(key, f"{what} cannot stand in a scene. Give a number, a list, or a formula as a string.")
