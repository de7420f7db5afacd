"""The formatted workbook of a study."""
