def pytest_make_parametrize_id(val, argname):
    """An archive holds the time of its making, and parallel workers must agree on tests' names."""
    return argname if isinstance(val, bytes) else None
