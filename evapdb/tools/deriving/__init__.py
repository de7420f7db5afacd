"""Making input tables from measurements, as EPA's reports made theirs. docs/methods.md lists the columns."""
