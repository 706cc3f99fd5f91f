"""The cheapest table with a property: a solver proposes, and the checker decides."""
