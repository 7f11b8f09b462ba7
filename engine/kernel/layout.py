"""How literals, clauses and reasons are coded as ints.

Never compiled: `layout.pxd` repeats these as C constants, and a test holds the two together.

Variables count from 1. Variable v has the literals 2v and 2v + 1 (its negation), so `literal ^ 1`
negates, `literal >> 1` is the variable, and 0 is no literal. A clause is its offset in the arena,
always positive.
"""

# The words of a clause. Its literals follow the header, the two watched ones first.
SIZE = 0
INFO = 1
RESUME = 2  # where the last search for a new watch ended, counted from the third literal
FRAME = 3  # the number of its generator, from 1
HEADER = 4

# The bits of INFO.
LEARNT = 1  # follows from the others, so it may be forgotten
DEAD = 2
USED = 4  # took part in a conflict since the last reduction
SPARED = 8  # was USED in the round before
VIVIFIED = 16
CHECKED = 32  # has been tried for subsuming the others
EXPLANATION = 64  # stands for the reason that an extension gave
GLUE_SHIFT = 8
FLAGS = 255

# A reason is a clause or one of these.
DECISION = 0
FACT = -1
EAGER = -2  # the extension can say why
LAZY = -3  # the same, at some cost

# Propagation gives a false clause or one of these.
FIXPOINT = 0
HALTED = -1

# Answers, by the exit codes of the SAT competition.
UNKNOWN = 0
SAT = 10
UNSAT = 20

# The words of an entry on the integers' trail of bounds. Entry 0 stands for a declared bound.
SIDE = 0
LITERAL = 1  # that made the side rise
PREVIOUS = 2  # the side's entry before this one
STEPS = 3  # how many entries the side has
ENTRY = 4
EQUALITY = -1  # in place of a side, for `x = c` and its negation

MAX_VARIABLE = 100000000
