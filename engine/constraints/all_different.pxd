from engine.lowlevel cimport *
