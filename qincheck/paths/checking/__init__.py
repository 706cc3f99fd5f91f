"""One mechanism in one setting: its table, its payoffs and its verdicts."""
