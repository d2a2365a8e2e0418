"""`python -m sdlib` is the `sdlib` command, for when scripts are not on the PATH."""

from .course._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
