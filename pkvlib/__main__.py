"""`python -m pkvlib` is the command `pkv`."""

from pkvlib.cli import main

if __name__ == "__main__":
    main()
