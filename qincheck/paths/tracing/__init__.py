"""Running a mechanism on symbols, for `prove`, `derive` and `region`.

None of the mechanism's code runs natively. `machine` interprets its bytecode, and every value
that it can touch is a plain one, a `Term` or a `Guest`. What is not listed as understood is
refused, so that a trace is exactly what `check` would compute.
"""
