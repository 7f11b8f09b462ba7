"""The interfaces of other solvers: `engine.compat.pysat` and `engine.compat.pycosat`."""
