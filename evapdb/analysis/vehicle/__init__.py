"""Follow one vehicle, with no county."""
