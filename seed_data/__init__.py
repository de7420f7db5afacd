"""Published figures behind the built-in defaults. Each file names its source."""
