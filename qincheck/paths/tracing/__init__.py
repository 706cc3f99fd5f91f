"""Running a mechanism on symbols, for `prove`, `derive` and `region`."""
