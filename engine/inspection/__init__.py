"""Looking into an engine: traces, chains of reasons, minimal clashes and suspended goals."""
