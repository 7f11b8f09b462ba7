"""Testing propagators: as a search runs, and against brute force."""
