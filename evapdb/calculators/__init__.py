"""The model, as declared steps: one module for each calculator, with its SQL in the folder of that name in ``sql/``.

``declare`` says what a step is, and ``evapdb.model`` runs them. Nothing here knows of files or layers.
"""
