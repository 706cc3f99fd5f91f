"""`prove`."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Unpack

from qincheck.commands.flags import OptionFlags, Values, explained, offspring_of, request_of
from qincheck.errors import InputError, quoted
from qincheck.files.reading import all_heeded
from qincheck.model.property import Property
from qincheck.model.shown import Shown
from qincheck.paths.symbolic.proofs import prove_mechanism
from qincheck.paths.symbolic.witnesses import find_counterexample
from qincheck.progress import track
from qincheck.proving.claims import Claim, Proof, attempt
from qincheck.registry.plugins import Catalogue, installed
from qincheck.registry.sources import MechanismLike, Source, find_mechanism, names_a_file


class Proofs(Shown, tuple[Proof, ...]):
    """It is true only if there is a proof in it, and all are proved."""

    __slots__ = ()
    _wording = "proofs:proofs"

    def __bool__(self) -> bool:
        return len(self) > 0 and all(proof.status == "proved" for proof in self)

    def _brief(self) -> str:
        return ", ".join(f"{proof.status}: {proof.name}" for proof in self)


@explained(
    OptionFlags,
    claims="each a `Claim`, the name of an installed one, or a mechanism as for `check`",
    property="for a mechanism; the default is `sybil-proof`",
    params='values or ranges, such as `{"decay": "0..1/2"}`. One that is left out takes its '
    "declared range, or else its default",
    selection="`sp` or `rw`; the default is the mechanism's own",
    offspring="only this one, such as `chain`; the default is all that the mechanism is meant for",
)
def prove(
    *claims: Claim | MechanismLike | Source,
    property: str | Property | None = None,
    params: Values = None,
    selection: str | None = None,
    offspring: object = None,
    options: Values = None,
    **flags: Unpack[OptionFlags],
) -> Proofs:
    """Attempt claims, or that mechanisms have a property at every depth and rarity.

    With no arguments it attempts all installed claims.
    """
    request = request_of(flags, OptionFlags, options)
    asks = any([property, params, selection, offspring, request.options])
    if asks and not claims:
        raise InputError("no mechanism is named; give one, as in `qincheck prove two-headed`")

    def resolved(wanted: Claim | MechanismLike | Source) -> Claim | Source:
        found = _named(wanted) if isinstance(wanted, str) else wanted
        if not isinstance(found, Claim):
            return find_mechanism(found, request.reading)
        if asks:
            raise InputError(
                f"{found.name} is a claim with a scope of its own; leave out the property, "
                "the parameters and the setting, which are for a mechanism"
            )
        return found

    def attempted(each: Claim | Source) -> Proof:
        if isinstance(each, Claim):
            return attempt(each, find_counterexample)
        return prove_mechanism(
            each,
            property or "sybil-proof",
            params=params,
            selection=selection,
            offspring=offspring,
            options=request.options,
        )

    with all_heeded(request.reading, last=True):
        offspring = offspring_of(offspring, request.reading)
        chosen = list(map(resolved, claims)) or [_claims().find(n)[0] for n in _claims().entries]
    return Proofs(map(attempted, track(chosen, "proving")))


def _named(name: str) -> Claim | str:
    mechanisms = installed().mechanisms().entries
    # Listing the claims builds them all, which a mechanism in a file has no need of.
    if name.rpartition(":")[0].endswith(".py"):
        return name
    if name in _claims().entries:
        return _claims().find(name)[0]
    if name in mechanisms or name in installed().plans().entries or names_a_file(name):
        return name
    raise InputError(f"unknown claim or mechanism {quoted(name)}; {_remedy(name, mechanisms)}")


def _remedy(name: str, mechanisms: Iterable[str]) -> str:
    if nearest := get_close_matches(name[:100].lower(), [*mechanisms, *_claims().entries], n=1):
        return f"did you mean {nearest[0]!r}?"
    return "`qincheck list` shows the mechanisms, and `qincheck prove --brief` the claims"


def _claims() -> Catalogue[Claim]:
    return installed().catalogue("claim", "qincheck_claims", Claim)
