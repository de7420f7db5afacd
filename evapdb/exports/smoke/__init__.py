"""Write SMOKE's tables of rates, and FF10 inventories."""
