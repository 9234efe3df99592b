"""Ways to turn gathers into panels, each an operator joined to a solver."""
