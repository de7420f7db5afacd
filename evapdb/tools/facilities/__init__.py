"""Facilities' annual emissions reports and rule effectiveness, after Maricopa County's instructions for 2011."""
