"""Finding the elites: the algorithms, who scores their candidates and where, and the run loop."""
