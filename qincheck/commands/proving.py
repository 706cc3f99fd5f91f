"""`prove`."""

from qincheck.progress import track
from qincheck.proving.claims import Claim, Proof, attempt
from qincheck.registry.plugins import Catalogue, installed


def prove(*claims: Claim | str) -> tuple[Proof, ...]:
    """Attempt these claims, or installed claims by name, or with no arguments all installed."""
    chosen = [
        claim if isinstance(claim, Claim) else _installed().find(claim)[0]
        for claim in claims or _installed().entries
    ]
    return tuple(map(attempt, track(chosen, "proving")))


def _installed() -> Catalogue[Claim]:
    return installed().catalogue("claim", "qincheck_claims", Claim)
