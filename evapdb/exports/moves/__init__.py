"""What MOVES needs to repeat a run: RunSpecs, importer XML and complete tables."""
