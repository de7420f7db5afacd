"""``python -m evapdb``, for when the command is not on the PATH."""

from evapdb.cli import main

if __name__ == "__main__":
    main()
