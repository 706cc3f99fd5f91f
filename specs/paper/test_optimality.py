"""The appendix: no regular mechanism on a chain is cheaper than direct referral."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Function, Sum, symbols

import qincheck
from qincheck import Setting, proofs


@settings(max_examples=20, derandomize=True, database=None, deadline=None)
@given(st.integers(2, 1000), st.integers(1, 15))
def test_the_linear_programme_finds_the_same_table(rarity, depth):
    setting = Setting("chain", rarity, depth)
    cheapest = qincheck.design(setting)
    assert cheapest.rewards.table == qincheck.rewards("direct-referral-chain", setting).table
    assert cheapest.bound_is_certified
    assert cheapest.lower_bound > (1 - 1e-6) * cheapest.value


def test_nobody_below_the_first_holder_can_be_paid():
    """Whatever the pay depends on, since the first holder can stage any outcome below itself.

    The chain below it turns out in one of N ways. Way j has chance pi_j, and pays a_j to the holder
    and e_j to those below. Staging way j earns both, and must not beat the honest mean of a.
    """
    j, k, N = symbols("j k N", integer=True)
    n, honest = proofs.theory.steps.n, symbols("honest", real=True)
    pi, a, e = map(Function, ("pi", "a", "e"))

    def mean(pay, last=N):
        return Sum(pi(j) * pay, (j, 1, last))

    def each_way(statement):
        return proofs.given(statement, [k >= 1, k <= N], [k])

    possible, paid = each_way(pi(k) > 0), each_way(e(k) >= 0)
    sybil_proof = each_way(honest >= a(k) + e(k))
    means = [proofs.given(Eq(mean(1), 1)), proofs.given(Eq(mean(a(j)), honest))]

    def proof(goal, scope):
        on_average = proofs.theory.steps.termwise(
            mean(e(j)) <= honest * mean(1) - mean(a(j)),
            scope,
            [possible.at({k: n})],
            [sybil_proof.at({k: n}).times(pi(n))],
        )
        signs = [possible.at({k: j}), paid.at({k: j})]
        before = proofs.telescope(mean(e(j), k - 1), 0, scope, signs, relation=">=")
        one_way = proofs.induction(
            pi(k) * e(k) <= mean(e(j), n),
            [*scope, n >= k, n <= N],
            n,
            k,
            base=[proofs.peel(mean(e(j), k)), before],
            using=[proofs.peel(mean(e(j), n)), possible.at({k: n}), paid.at({k: n})],
        )
        adding = [fact.times(1 / pi(k)) for fact in (on_average, one_way.at({n: N}))]
        return proofs.algebra(goal, scope, [possible, *means], adding)

    claim = proofs.Claim("only-ancestors", e(k) <= 0, [k >= 1, k <= N], proof)
    assert qincheck.prove(claim)[0].status == "proved"
