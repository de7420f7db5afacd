"""The database file: opening it, its layers, and the inputs that runs keep."""
