"""How sure a run is: drawing its uncertain inputs, and computing it under each draw."""
