"""Reading other people's files: dumps, tables, workbooks and RunSpecs. Nothing in them is ever executed."""
