from engine.propagators.cpython cimport read_as_fast_as
