"""Give each county its checked input tables."""
