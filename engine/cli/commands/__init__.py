"""The commands, one to a module.

Each has `add_parser(commands)`, which adds its argparse subparser and sets `run` on it.
`run(args, stopper)` does its work through `stopper.attempt`, and gives the exit code. All modules
are imported for `engine --help`, so heavy imports go inside `run`.
"""
