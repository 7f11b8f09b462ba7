"""Which goal is running, for the few calls that are given no variable to find their engine by."""

import threading
from typing import Any


class Running(threading.local):
    evidence: Any = None  # of the engine with goals that is in an operation in this thread


running = Running()
