"""monet_simulator."""
