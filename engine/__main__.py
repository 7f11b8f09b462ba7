"""`python -m engine`."""

from engine.cli import program

if __name__ == "__main__":
    program()
