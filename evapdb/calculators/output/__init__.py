"""The last steps: activity times rates times species, as the rows of the output tables."""
