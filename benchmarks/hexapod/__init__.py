"""How the paper's hexapod walks and recovers."""
