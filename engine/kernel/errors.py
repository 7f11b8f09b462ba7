"""The root of the engine's own errors."""


class EngineError(RuntimeError):
    """Something was asked of an engine or a result that it cannot do in its present state."""
