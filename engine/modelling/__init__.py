"""From expressions and formulas to constraints, for Python and FlatZinc alike."""
