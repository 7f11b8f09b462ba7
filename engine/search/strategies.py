"""The strategies by name."""

from engine.search.backtracking import Backjump, Chronological
from engine.search.learning import CDCL
from engine.search.options import Strategy, check_choice

NAMED: dict[str, Strategy] = {
    "chronological": Chronological(),
    "backjump": Backjump(),
    "cdcl": CDCL(),
}


def strategy_for(strategy: str | Strategy) -> Strategy:
    if isinstance(strategy, Strategy):
        return strategy
    if type(strategy) is not str or strategy not in NAMED:
        check_choice("strategy", strategy, tuple(NAMED))
    return NAMED[strategy]
