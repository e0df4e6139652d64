"""The six-legged robot: its body, its gaits, and the domains that score them."""
