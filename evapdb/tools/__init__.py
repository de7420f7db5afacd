"""Calculations beside the model: projections, exposure, facility reports and rates from measurements."""
