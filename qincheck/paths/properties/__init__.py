"""The built-in properties. They load through the same hook as anybody's."""

from qincheck.hooks import hookimpl
from qincheck.model.property import Property


@hookimpl
def qincheck_properties() -> list[Property]:
    # Every command loads this plugin, and only some ask for a property.
    from qincheck.paths.properties.bounds import normalized, within_budget
    from qincheck.paths.properties.outcomes import collusion_proof, sybil_proof_ex_post
    from qincheck.paths.properties.spread import sybil_proof_spread
    from qincheck.paths.properties.sybil import sybil_proof, sybil_proof_informed

    return [
        Property("sybil-proof", sybil_proof, attackers="blind"),
        Property("sybil-proof-informed", sybil_proof_informed, attackers="informed"),
        Property("sybil-proof-spread", sybil_proof_spread, attackers="spread"),
        Property("sybil-proof-ex-post", sybil_proof_ex_post, table_only=True),
        Property("collusion-proof", collusion_proof, table_only=True),
        Property("normalized", normalized, table_only=True),
        Property("within-budget", within_budget, table_only=True),
    ]
