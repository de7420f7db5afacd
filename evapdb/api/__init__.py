"""The Python API, which ``evapdb`` exports. Functions import what they need, when they need it."""
