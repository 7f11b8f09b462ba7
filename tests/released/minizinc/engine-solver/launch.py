"""What the MiniZinc driver runs. `engine minizinc-config` writes this file."""

import sys

if '@ROOT@' not in sys.path:
    sys.path.insert(0, '@ROOT@')

from engine.cli import main

sys.exit(main(['flatzinc', '--predicates=@EXAMPLES@/spaced.py'] + sys.argv[1:]))
