"""A robot's logs: reading and writing them, finding faults in them, and fitting servos to them."""
