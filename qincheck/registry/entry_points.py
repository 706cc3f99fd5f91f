"""The entry points of installed packages.

`importlib.metadata` takes a sixth of a short command to import and to run. So packages that lie in
plain folders are read directly, and anything else is left to it.
"""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from importlib.machinery import PathFinder
from typing import NamedTuple

_SUFFIXES = (".dist-info", ".egg-info")


class EntryPoint(NamedTuple):
    name: str
    target: str
    package: str

    def load(self) -> object:
        module, _, attributes = self.target.partition("[")[0].partition(":")
        loaded: object = import_module(module.strip())
        return reduce(getattr, filter(None, attributes.strip().split(".")), loaded)


class _Unusual(Exception):
    """Only `importlib.metadata` knows what to make of this."""


def entry_points(group: str) -> list[EntryPoint]:
    """What `importlib.metadata.entry_points(group=group)` finds, in the same order."""
    try:
        return [entry for folder in _metadata_folders() for entry in _declared(folder, group)]
    except (_Unusual, OSError, ValueError):
        from importlib import metadata

        return [
            EntryPoint(each.name, each.value, each.dist.name if each.dist else each.module)
            for each in metadata.entry_points(group=group)
        ]


def _metadata_folders() -> Iterator[str]:
    """Of a package that is installed twice, only the one that comes first on the path."""
    if [each for each in sys.meta_path if hasattr(each, "find_distributions")] != [PathFinder]:
        raise _Unusual
    seen = set()
    for path in sys.path:
        if not isinstance(path, str) or path.lower().endswith(".egg"):
            raise _Unusual
        try:
            names = os.listdir(path or ".")  # A zip file raises NotADirectoryError.
        except FileNotFoundError:
            continue
        for name in (name for name in names if name.lower().endswith(_SUFFIXES)):
            package = re.sub(r"[_.]+", "_", name.rpartition(".")[0].partition("-")[0]).lower()
            if not package.strip("_") or not name.endswith(_SUFFIXES):
                raise _Unusual
            if package not in seen:
                seen.add(package)
                yield os.path.join(path, name)


def _declared(folder: str, group: str) -> Iterator[EntryPoint]:
    text, section = _text(folder, "entry_points.txt"), None
    for line in map(str.strip, text.splitlines()) if group in text else ():
        if line.startswith("[") and line.endswith("]"):
            section = line.strip("[]")
        elif section == group and line and not line.startswith("#"):
            name, target = map(str.strip, line.split("=", 1))
            yield EntryPoint(name, target, _package(folder))


def _package(folder: str) -> str:
    about = _text(folder, "METADATA") or _text(folder, "PKG-INFO")
    # Every build tool writes these two lines first. An indented line would continue the name.
    if not (header := re.match(r"Metadata-Version: \S+\nName: (\S+)\n(?![ \t])", about)):
        raise _Unusual
    return header[1]


def _text(folder: str, name: str) -> str:
    try:
        with open(os.path.join(folder, name), encoding="utf-8") as file:
            return file.read()
    except (FileNotFoundError, NotADirectoryError):
        return ""
