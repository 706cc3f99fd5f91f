"""A Python function whose bytecode is interpreted, one frame for each call."""

from __future__ import annotations

import dis
import inspect
import os
import sys
import sysconfig
from collections.abc import Generator, Iterable
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple, Protocol

from qincheck.errors import InputError
from qincheck.paths.tracing.branches import NotSymbolic, current, unexpected
from qincheck.paths.tracing.control import Control
from qincheck.paths.tracing.displays import Displays
from qincheck.paths.tracing.guests import NULL, Cell, Guest

# The meaning of an instruction can change with any version of Python.
_VERSIONS = ((3, 11), (3, 12), (3, 13))
_GENUINE = (ZeroDivisionError, IndexError, KeyError, StopIteration, InputError)
"""What an operation raises on symbols exactly when it does on numbers."""
_ASYNC = inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class Namespace(Protocol):
    """The module of a function."""

    def lookup(self, name: str) -> object: ...

    def imported(self, name: str, members: object, level: int) -> object: ...


class Routine(Guest):
    real_type = FunctionType

    def __init__(self, code: CodeType, namespace: Namespace) -> None:
        self.code, self.namespace = code, namespace
        self.defaults: tuple[object, ...] = ()
        self.named_defaults: dict[str, object] = {}
        self.closure: tuple[Cell, ...] = ()

    def parts(self) -> Iterable[object]:
        return self.defaults, self.named_defaults, self.closure

    @property
    def place(self) -> str:
        return _place(self.code, self.code.co_firstlineno)

    def __call__(self, /, *arguments: object, **named: object) -> Any:
        frame = _Frame(self, self._variables(arguments, named))
        return frame.yields() if self.code.co_flags & inspect.CO_GENERATOR else frame.resume()

    def class_members(self) -> dict[str, Any]:
        """Run it as the body of a class."""
        frame = _Frame(self, self._variables((), {}))
        frame.resume()
        return frame.members

    def _variables(self, arguments: tuple[object, ...], named: dict[str, object]) -> list[Any]:
        code = self.code
        count, end = code.co_argcount, code.co_argcount + code.co_kwonlyargcount
        values = [*arguments[:count], *[NULL] * (end - min(count, len(arguments)))]
        for place, name in enumerate(code.co_varnames[:end]):
            if values[place] is NULL and place >= code.co_posonlyargcount:
                values[place] = named.pop(name, NULL)
            elif name in named:
                raise TypeError(f"{code.co_name} gets {name} in the wrong way")
            if values[place] is NULL and place >= count:
                values[place] = self.named_defaults.get(name, NULL)
            elif values[place] is NULL and count - place <= len(self.defaults):
                values[place] = self.defaults[place - count]
            if values[place] is NULL:
                raise TypeError(f"{code.co_name} needs a value for {name}")
        for flag, rest in (
            (inspect.CO_VARARGS, arguments[count:]),
            (inspect.CO_VARKEYWORDS, named),
        ):
            if code.co_flags & flag:
                values.append(rest)
            elif rest:
                raise TypeError(f"{code.co_name} gets too many arguments")
        size = len({*code.co_varnames, *code.co_cellvars}) + len(code.co_freevars)
        return values + [NULL] * (size - len(values))


class _Programme(NamedTuple):
    instructions: list[dis.Instruction]
    position: dict[int, int]
    """Of the instruction at each offset."""
    handlers: list[Any]


class _Frame(Control, Displays):
    def __init__(self, routine: Routine, variables: list[Any]) -> None:
        super().__init__(variables, routine.closure)
        self._routine, self._programme = routine, _programme(routine.code)
        self._next = 0

    def lookup(self, name: str) -> object:
        return self._routine.namespace.lookup(name)

    def imported(self, name: str, members: object, level: int) -> object:
        return self._routine.namespace.imported(name, members, level)

    def function(self, code: CodeType) -> Routine:
        return Routine(code, self._routine.namespace)

    def constant(self, place: int) -> Any:
        return self._routine.code.co_consts[place]

    def method_context(self) -> tuple[object, object]:
        routine, first = self._routine, self._variables[0]
        cell = routine.closure[routine.code.co_freevars.index("__class__")]
        if not routine.code.co_argcount:
            raise NotSymbolic("it uses super() outside a method of an object")
        return cell.value, first.value if isinstance(first, Cell) else first

    def jump(self, offset: int) -> None:
        self._next = self._programme.position[offset]

    def yields(self) -> Generator[object, None, object]:
        if any(each.opname == "PUSH_EXC_INFO" for each in self._programme.instructions):
            raise NotSymbolic("it handles exceptions in a generator")
        while True:
            value = self.resume()
            if self.finished:
                return value
            yield value

    def resume(self) -> object:
        run, instructions = current(), self._programme.instructions
        self.result = NULL
        while self.result is NULL:
            step = instructions[self._next]
            self._next += 1
            try:
                try:
                    run.spend()
                    getattr(self, step.opname, self.unknown)(step)
                except Exception as error:
                    if id(error) not in run.raised:
                        if not isinstance(error, _GENUINE) and error is not self.thrown:
                            raise unexpected(error) from None
                        run.raised[id(error)] = error, self._place(step)
                    if not self._handled(error, step.offset):
                        raise
            except NotSymbolic as refusal:
                refusal.place = refusal.place or self._place(step)
                raise
        return self.result

    def _handled(self, error: Exception, offset: int) -> bool:
        for entry in self._programme.handlers:
            if entry.start <= offset < entry.end:
                self.stack[entry.depth :] = [offset, error] if entry.lasti else [error]
                self.jump(entry.target)
                return True
        return False

    def _place(self, step: dis.Instruction) -> str:
        code = self._routine.code
        return _place(code, (step.positions and step.positions.lineno) or code.co_firstlineno)


def _place(code: CodeType, line: int) -> str:
    """Nothing for Python's own library, so that the caller's line is named."""
    file = code.co_filename
    if file.startswith(sysconfig.get_path("stdlib")) and "site-packages" not in file:
        return ""
    return f"line {line} of {os.path.basename(file)}"


def _programme(code: CodeType) -> _Programme:
    return _disassembled(code, id(code))


@lru_cache(maxsize=512)
def _disassembled(code: CodeType, identity: int) -> _Programme:
    """Code objects compare equal more readily than they behave alike, hence the identity."""
    if sys.implementation.name != "cpython" or sys.version_info[:2] not in _VERSIONS:
        raise NotSymbolic("only the bytecode of CPython 3.11 to 3.13 is understood")
    if code.co_flags & _ASYNC:
        raise NotSymbolic("it is asynchronous")
    bytecode = dis.Bytecode(code)
    instructions = list(bytecode)
    position = {each.offset: place for place, each in enumerate(instructions)}
    return _Programme(instructions, position, bytecode.exception_entries)  # type: ignore[attr-defined]
