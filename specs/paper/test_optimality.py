"""The appendix: no regular mechanism on a chain is cheaper than direct referral."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Function, Sum, symbols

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


def test_paying_anyone_below_the_first_holder_invites_fakes():
    """The holder at level i plays everyone below it, and collects their pay e as well as its a."""
    h, i, j, paid = symbols("h i j paid", integer=True)
    a, e = Function("a"), Function("e")
    not_negative = proofs.given(e(j) >= 0, for_all=[j])

    def proof(goal, scope):
        def upto(end):
            return Sum(e(j), (j, i + 1, end))

        before = proofs.telescope(upto(paid - 1), 0, scope[:1], [not_negative], relation=">=")
        using = [proofs.peel(upto(h)), not_negative.at({j: h})]
        base = [proofs.peel(upto(paid)), before, proofs.given(e(paid) > 0)]
        return proofs.induction(goal, scope, h, paid, base=base, using=using)

    with_fakes = a(i) + Sum(e(j), (j, i + 1, h))
    claim = proofs.Claim("only-ancestors", with_fakes > a(i), [paid > i, paid <= h], proof)
    assert qincheck.prove(claim)[0].status == "proved"
