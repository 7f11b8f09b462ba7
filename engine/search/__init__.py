"""Search strategies, their heuristics, and simplification. Private."""
