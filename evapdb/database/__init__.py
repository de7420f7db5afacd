"""Opening, making and upgrading files, and what every file is filled with."""
