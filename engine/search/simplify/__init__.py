"""Preprocessing and inprocessing, one technique to a file. All of it happens at level 0."""
