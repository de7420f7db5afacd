from schema import *  # noqa: F403  (lets mypy follow the package-dir mapping)
