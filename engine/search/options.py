"""What the strategies' options have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

from engine.kernel.formula import members
from engine.variables.literals import Variable

if TYPE_CHECKING:
    from engine.search.workspace import Search, Workspace

OrderOption: TypeAlias = str | Iterable[Variable | int] | Callable[[], Variable | None]
ValuesOption: TypeAlias = str | Callable[[Any], Iterable[Any]]


class Strategy:
    """A way to search, with its options."""

    def _search(self, work: Workspace, assumptions: list[int], over: list[Any] | None) -> Search:
        """Prepare a search and change nothing yet; the kernel is at level 0 for its first `next`.

        `over` is the projection of an enumeration, in the form of `Registry.visible`, or None if
        only one solution is wanted.
        """
        raise NotImplementedError


def check_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{option} must be {' or '.join(map(repr, choices))}, not {value!r:.80}")


def check_order(order: Any, names: tuple[str, ...]) -> Any:
    if isinstance(order, str):
        check_choice("order", order, names)
        return order
    return order if callable(order) else tuple(members(order, "an order"))


def check_values(values: object) -> None:
    if not callable(values):
        check_choice("values, if not a function,", values, ("input", "reversed"))
