"""The error that stands for a user's mistake."""


class EvapdbError(Exception):
    """Something the user can put right. The message says what and how."""
