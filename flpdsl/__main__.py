"""`python -m flpdsl`."""

from flpdsl.cli import main

if __name__ == "__main__":
    main(prog_name="flpdsl")
