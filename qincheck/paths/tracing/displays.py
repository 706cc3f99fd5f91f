"""The instructions that build and unpack values. They add only to what they have just made."""

from __future__ import annotations

from dis import Instruction

from qincheck.paths.tracing.guests import MAPPINGS
from qincheck.paths.tracing.machine import Machine, number
from qincheck.paths.tracing.operations import contains, item, text


class Displays(Machine):
    def BUILD_TUPLE(self, step: Instruction) -> None:
        self._push(tuple(self._take(number(step))))

    def BUILD_LIST(self, step: Instruction) -> None:
        self._push(self._take(number(step)))

    def BUILD_SET(self, step: Instruction) -> None:
        self._push(set(self._take(number(step))))

    def BUILD_SLICE(self, step: Instruction) -> None:
        self._push(slice(*self._take(number(step))))

    def BUILD_MAP(self, step: Instruction) -> None:
        parts = self._take(2 * number(step))
        self._push(dict(zip(parts[::2], parts[1::2], strict=True)))

    def BUILD_CONST_KEY_MAP(self, step: Instruction) -> None:
        self._push(dict(zip(self.stack.pop(), self._take(number(step)), strict=True)))

    def LIST_TO_TUPLE(self, step: Instruction) -> None:
        self._push(tuple(self.stack.pop()))

    def LIST_APPEND(self, step: Instruction) -> None:
        self.stack[-number(step) - 1].append(self.stack.pop())

    def LIST_EXTEND(self, step: Instruction) -> None:
        self.stack[-number(step) - 1].extend(self.stack.pop())

    def SET_ADD(self, step: Instruction) -> None:
        self.stack[-number(step) - 1].add(self.stack.pop())

    def SET_UPDATE(self, step: Instruction) -> None:
        self.stack[-number(step) - 1].update(self.stack.pop())

    def DICT_UPDATE(self, step: Instruction) -> None:
        self.stack[-number(step) - 1].update({**self.stack.pop()})

    def DICT_MERGE(self, step: Instruction) -> None:
        if self.stack[-number(step) - 1].keys() & self.stack[-1].keys():
            raise TypeError("an argument is given twice")
        self.DICT_UPDATE(step)

    def MAP_ADD(self, step: Instruction) -> None:
        key, value = self._take(2)
        self.stack[-number(step)][key] = value

    def UNPACK_SEQUENCE(self, step: Instruction) -> None:
        if len(values := list(self.stack.pop())) != step.arg:
            raise ValueError("the wrong number of values to unpack")
        self._push(*reversed(values))

    def UNPACK_EX(self, step: Instruction) -> None:
        values, (after, before) = list(self.stack.pop()), divmod(number(step), 256)
        if (end := len(values) - after) < before:
            raise ValueError("not enough values to unpack")
        self._push(*reversed([*values[:before], values[before:end], *values[end:]]))

    def MATCH_SEQUENCE(self, step: Instruction) -> None:
        if type(self.stack[-1]) not in (tuple, list):
            self.unknown(step)
        self._push(True)

    def MATCH_MAPPING(self, step: Instruction) -> None:
        if type(self.stack[-1]) not in MAPPINGS:
            self.unknown(step)
        self._push(True)

    def MATCH_KEYS(self, step: Instruction) -> None:
        mapping, keys = self.stack[-2:]
        if len(set(keys)) < len(keys):
            raise ValueError("a pattern has a key twice")
        has_all = all(contains(mapping, key) for key in keys)
        self._push(tuple(item(mapping, key) for key in keys) if has_all else None)

    def GET_LEN(self, step: Instruction) -> None:
        self._push(len(self.stack[-1]))

    def FORMAT_VALUE(self, step: Instruction) -> None:
        spec = self.stack.pop() if number(step) & 4 else ""
        if convert := step.argval[0]:
            self._push(text(convert, self.stack.pop()))
        self._push(text(format, self.stack.pop(), spec))

    def CONVERT_VALUE(self, step: Instruction) -> None:
        self._push(text(step.argval, self.stack.pop()))

    def FORMAT_SIMPLE(self, step: Instruction) -> None:
        self._push(text(format, self.stack.pop()))

    def FORMAT_WITH_SPEC(self, step: Instruction) -> None:
        self._push(text(format, *self._take(2)))

    def BUILD_STRING(self, step: Instruction) -> None:
        self._push(text("".join, self._take(number(step))))
