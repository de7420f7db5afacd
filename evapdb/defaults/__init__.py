"""The built-in defaults: published figures expanded into tables, and synthetic trips."""
