"""The `gymnasium:` form: a solution is a small network that acts in an environment."""
