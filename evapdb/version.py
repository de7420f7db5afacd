"""The version. It rises with each change to results or to the file's format."""

__version__ = "0.6.0"
