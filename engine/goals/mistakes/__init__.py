"""Errors and warnings for the mistakes that a propagator's author may make."""
