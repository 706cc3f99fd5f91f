"""Short names for the model's sequences and lemmas, from the public `theory`."""

from qincheck.proofs import theory

answers, game, payoffs = theory.answers, theory.game, theory.payoffs
lemma, termwise, n = theory.steps.lemma, theory.steps.termwise, theory.steps.n
lam, positive_at = theory.branching.lam, theory.branching.positive_at
F, w = answers.F, answers.w
r, T, v = game.r, game.T, game.v
