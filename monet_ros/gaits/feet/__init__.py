"""A gait in terms of the feet, for any legged body and in any direction."""
