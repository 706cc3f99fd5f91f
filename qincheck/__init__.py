"""Can anyone earn more by inserting fake identities?

The names below, `qincheck.strategies` and `qincheck.proofs` are the public API. They load on first
use, because pytest imports this package in every run on the machine.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "Approximate": "numeric.quantity",
    "Attack": "model.attack",
    "Case": "model.property",
    "Chances": "model.chances",
    "Counterexample": "model.result",
    "Finding": "model.result",
    "InputError": "errors",
    "Mechanism": "model.mechanism",
    "Member": "model.member",
    "OutOfScope": "errors",
    "Plan": "model.plan",
    "PluginError": "errors",
    "Property": "model.property",
    "Result": "model.result",
    "RewardTable": "model.table",
    "Setting": "model.setting",
    "Tree": "model.tree",
    "Verdict": "model.result",
    "Violation": "model.result",
    "alternatives": "commands.alternatives",
    "assert_holds": "testing.assertions",
    "assert_not_refuted": "testing.assertions",
    "assert_refuted": "testing.assertions",
    "attack_payoff": "paths.checking.values",
    "audit": "commands.verdicts",
    "check": "commands.verdicts",
    "derive": "paths.symbolic.derivation",
    "design": "paths.designing.design",
    "hookimpl": "hooks",
    "mechanisms": "paths.checking.values",
    "payoffs": "commands.payoffs",
    "power": "numeric.powers",
    "prove": "commands.proving",
    "read_offspring": "files.offspring",
    "region": "paths.symbolic.regions",
    "report": "commands.reporting.report",
    "rewards": "commands.verdicts",
    "search": "commands.searches",
    "simulate": "paths.simulate",
    "sweep": "commands.sweeps",
    "track": "progress",
}

__all__ = sorted(_HOMES)

if TYPE_CHECKING:
    from qincheck.commands.alternatives import alternatives as alternatives
    from qincheck.commands.payoffs import payoffs as payoffs
    from qincheck.commands.proving import prove as prove
    from qincheck.commands.reporting.report import report as report
    from qincheck.commands.searches import search as search
    from qincheck.commands.sweeps import sweep as sweep
    from qincheck.commands.verdicts import audit as audit
    from qincheck.commands.verdicts import check as check
    from qincheck.commands.verdicts import rewards as rewards
    from qincheck.errors import InputError as InputError
    from qincheck.errors import OutOfScope as OutOfScope
    from qincheck.errors import PluginError as PluginError
    from qincheck.files.offspring import read_offspring as read_offspring
    from qincheck.hooks import hookimpl as hookimpl
    from qincheck.model.attack import Attack as Attack
    from qincheck.model.chances import Chances as Chances
    from qincheck.model.mechanism import Mechanism as Mechanism
    from qincheck.model.member import Member as Member
    from qincheck.model.plan import Plan as Plan
    from qincheck.model.property import Case as Case
    from qincheck.model.property import Property as Property
    from qincheck.model.result import Counterexample as Counterexample
    from qincheck.model.result import Finding as Finding
    from qincheck.model.result import Result as Result
    from qincheck.model.result import Verdict as Verdict
    from qincheck.model.result import Violation as Violation
    from qincheck.model.setting import Setting as Setting
    from qincheck.model.table import RewardTable as RewardTable
    from qincheck.model.tree import Tree as Tree
    from qincheck.numeric.powers import power as power
    from qincheck.numeric.quantity import Approximate as Approximate
    from qincheck.paths.checking.values import attack_payoff as attack_payoff
    from qincheck.paths.checking.values import mechanisms as mechanisms
    from qincheck.paths.designing.design import design as design
    from qincheck.paths.simulate import simulate as simulate
    from qincheck.paths.symbolic.derivation import derive as derive
    from qincheck.paths.symbolic.regions import region as region
    from qincheck.progress import track as track
    from qincheck.testing.assertions import assert_holds as assert_holds
    from qincheck.testing.assertions import assert_not_refuted as assert_not_refuted
    from qincheck.testing.assertions import assert_refuted as assert_refuted
else:

    def __getattr__(name: str) -> object:
        if name in ("strategies", "proofs"):
            return import_module(f"qincheck.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'qincheck' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"qincheck.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return __all__
