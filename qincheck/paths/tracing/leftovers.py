"""State that an earlier call may have left, so that the branch which writes it is no longer taken.

A write that ran has been checked as it ran. One that never did has an unknown target, and is
refused if it could be something that outlasts the table.
"""

from __future__ import annotations

import dis
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType

from qincheck.paths.tracing.branches import NotSymbolic, Trace
from qincheck.paths.tracing.guests import STATE
from qincheck.paths.tracing.operations import WRITING_METHODS
from qincheck.paths.tracing.routines import place_of

_REBINDING = ("STORE_GLOBAL", "DELETE_GLOBAL", "STORE_ATTR", "DELETE_ATTR")
_IN_A_COLLECTION = ("STORE_SUBSCR", "DELETE_SUBSCR", "STORE_SLICE")
_BY_NAME = ("setattr", "globals", "vars", "setitem", "__setitem__", "__setattr__", "__dict__")
_LOOKUPS = ("LOAD_ATTR", "LOAD_METHOD")
_LIBRARIES = {*sys.stdlib_module_names, "qincheck", "numpy", "sympy"}


def require_no_leftovers(trace: Trace) -> None:
    reached, names = dict(trace.met), {"__call__", "__getitem__"}
    searched: set[int] = set()
    while waiting := _functions(reached, names, searched):
        for function in waiting:
            searched.add(id(function))
            for code, step in _never_run(function.__code__, trace):
                if _may_last(step, function, trace):
                    refusal = NotSymbolic(STATE)
                    refusal.place = place_of(code, step)
                    raise refusal
                if step.opname == "LOAD_GLOBAL":
                    named = _named(function.__globals__.get(step.argval), code)
                    reached |= {id(each): each for each in named}
                elif step.opname in _LOOKUPS:
                    names.add(step.argval)


def _functions(reached: dict[int, object], names: set[str], done: set[int]) -> list[FunctionType]:
    """The user's functions among these, and the methods of these names."""
    classes = (base for each in reached.values() if isinstance(each, type) for base in each.__mro__)
    methods = [_unwrapped(vars(base).get(name)) for base in classes for name in sorted(names)]
    return [
        each
        for each in (*reached.values(), *methods)
        if type(each) is FunctionType
        and id(each) not in done
        and str(each.__module__).partition(".")[0] not in _LIBRARIES
    ]


def _unwrapped(value: object) -> object:
    if type(value) is property:
        return value.fget
    return value.__func__ if isinstance(value, staticmethod | classmethod) else value


def _named(value: object, code: CodeType) -> list[object]:
    if isinstance(value, ModuleType):
        return [vars(value).get(name) for name in code.co_names]
    return [value, type(value)]


def _never_run(code: CodeType, trace: Trace) -> Iterator[tuple[CodeType, dis.Instruction]]:
    ran = trace.ran.get(id(code), ())
    yield from ((code, step) for step in dis.get_instructions(code) if step.offset not in ran)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _never_run(inner, trace)


def _may_last(step: dis.Instruction, function: FunctionType, trace: Trace) -> bool:
    if step.opname in ("STORE_DEREF", "DELETE_DEREF"):
        return step.argval in function.__code__.co_freevars
    name = step.argval if step.opname in (*_LOOKUPS, "LOAD_GLOBAL") else None
    if step.opname in _REBINDING or name in _BY_NAME:
        return True
    return trace.reads_a_collection and (step.opname in _IN_A_COLLECTION or name in WRITING_METHODS)
