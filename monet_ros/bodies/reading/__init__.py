"""From a URDF to a `Body`, by geometry alone."""
