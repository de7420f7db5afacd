"""Changes given with a run, such as ``rvp-=1``."""
