"""Results for people and for other programs: summaries, exports and SMOKE's files."""
