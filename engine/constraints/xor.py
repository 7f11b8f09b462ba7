"""`xor`: the parity of some literals. It is a goal, to post or to `spawn`."""

from __future__ import annotations

from collections.abc import Iterable

from engine import Goal, Literal, each_bound, fail, imply
from engine.constraints.naming import shared_propagator
from engine.constraints.operands import checked_literals
from engine.lowlevel import Steps


def xor(literals: Iterable[Literal], odd: bool = True) -> Goal:
    """An odd number of the literals are true, or with `odd=False` an even number."""
    if not isinstance(odd, int) or odd not in (0, 1):
        raise TypeError(f"xor takes a list of literals, and True or False for odd, not {odd!r:.80}")
    unpaired: dict[Literal, None] = {}
    for literal in checked_literals(literals, "xor"):
        if literal in unpaired:
            del unpaired[literal]
        elif ~literal in unpaired:  # just one of the two is true
            del unpaired[~literal]
            odd = not odd
        else:
            unpaired[literal] = None
    return parity.named("xor")(list(unpaired), bool(odd))


@shared_propagator()
def parity(literals: list[Literal], odd: bool) -> Steps:
    """The last literal to be bound makes up the parity."""
    free = set(literals)
    binding = each_bound(literals)
    while len(free) > 1:
        literal = yield binding
        free.remove(literal)
        odd ^= literal.value
    if free:
        last = free.pop()
        yield imply(last if odd else ~last)
    elif odd:
        yield fail()
