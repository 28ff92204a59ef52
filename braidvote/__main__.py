"""`python -m braidvote`."""

from braidvote.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
