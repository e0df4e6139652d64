"""The `legged` domain: a user's own robot, on its servos, with its faults."""
