"""Apply the formulas to a model. The hand side reads only the file and its geometry, never the solver's loads."""
