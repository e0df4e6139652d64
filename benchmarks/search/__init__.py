"""How good and how fast the optimiser is."""
