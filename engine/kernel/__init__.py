"""The trail, implication records, clause store, watchers and conflict analysis. Private."""
