"""An attack as `--attack` takes it: `parent:stake:recruits` for each account, joined by `;`.

Accounts count from 0, and the member's recruits from 1 in the order of the file: `:0:;0:4:1-2`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from qincheck.errors import InputError, quoted
from qincheck.model.tree import Split
from qincheck.numeric.parsing import parse_number
from qincheck.numeric.quantity import exact_text
from qincheck.plans.results import Account

_ACCOUNT = re.compile(r"(\d{0,4}):([^:]+):((?:\d{1,9}(?:-\d{1,9})?(?:,|$))*)", re.ASCII)


def attack_text(split: Split) -> str:
    runs: list[list[str]] = [[] for _ in split.parents]
    first = 1
    for host, run in groupby(split.hosts):
        last = first + len(list(run)) - 1
        runs[host].append(f"{first}-{last}" if last > first else str(first))
        first = last + 1
    return ";".join(
        f"{'' if parent is None else parent}:{exact_text(stake)}:{','.join(own)}"
        for parent, stake, own in zip(split.parents, split.stakes, runs, strict=True)
    )


def parse_attack(text: str, recruits: int) -> Split:
    parents, stakes, hosts = [], [], []
    for account, part in enumerate(text.split(";")):
        match = _ACCOUNT.fullmatch(part.strip())
        if not match or (match[1] and int(match[1]) >= account):
            raise InputError(
                f"attack {quoted(text)} is malformed; write PARENT:STAKE:RECRUITS for each "
                "account, with an earlier account or nothing as the parent, as in ':0:;0:4:1-2'"
            )
        parents.append(int(match[1]) if match[1] else None)
        stakes.append(parse_number(match[2], "stake"))
        for run in filter(None, match[3].split(",")):
            first, _, last = run.partition("-")
            turns = range(int(first), min(int(last or first), recruits + 1) + 1)
            hosts += [(turn, account) for turn in turns]
    hosts.sort()
    if [turn for turn, _ in hosts] != list(range(1, recruits + 1)) or min(stakes) < 0:
        raise InputError(
            f"attack {quoted(text)} does not fit; place each of the member's {recruits} "
            "recruits once, and use stakes of 0 or more"
        )
    return Split(tuple(parents), tuple(stakes), tuple(account for _, account in hosts))


def accounts_from(split: Split, recruits: Sequence[str]) -> tuple[Account, ...]:
    below: list[list[str]] = [[] for _ in split.parents]
    for name, host in zip(recruits, split.hosts, strict=True):
        below[host].append(name)
    return tuple(map(Account, split.parents, split.stakes, map(tuple, below)))


def split_from(accounts: Iterable[Account], recruits: Sequence[str]) -> Split:
    try:
        parents, stakes, below = zip(*accounts, strict=True)
        hosts = {name: account for account, names in enumerate(below) for name in names}
        if sum(map(len, below)) == len(recruits):
            exact = tuple(parse_number(stake, "stake") for stake in stakes)
            return Split(parents, exact, tuple(hosts[name] for name in recruits))
    except (TypeError, ValueError, KeyError):
        pass
    raise InputError(
        "the attack does not fit; give accounts (parent, stake, recruits) "
        "that place each of the member's recruits once"
    )
