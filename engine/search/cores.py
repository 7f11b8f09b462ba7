"""Minimal cores, for `clash` and for theories.

Halving needs about 2k log(n / k) tests to find k members among n. After Junker, "QuickXplain:
Preferred Explanations and Relaxations for Over-Constrained Problems".
"""

from collections.abc import Callable


def minimal_core(count: int, clashes: Callable[[list[int]], bool]) -> list[int]:
    """A minimal subset of `range(count)` that clashes, given that the whole does.

    Early members are preferred. Each subset that is tested, like the result, is in rising order.
    """

    def needed(kept: list[int], grown: bool, candidates: list[int]) -> list[int]:
        if grown and clashes(sorted(kept)):
            return []
        if len(candidates) <= 1:
            return candidates
        early, late = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_late = needed(kept + early, True, late)
        return needed(kept + of_late, bool(of_late), early) + of_late

    return needed([], True, list(range(count)))
