"""The equations, as pure functions from arrays to arrays. Nothing here knows of tables or of the database.

Equation numbers are those of EPA-420-R-14-014, Evaporative Emissions from On-road Vehicles in MOVES2014. Hours are
counted from 0, which is MOVES's hour 1. docs/method.md explains each step and has an index of the equations.
"""
