"""Carrying a scenario to other years."""
