"""Shows a robot that some world has moved: in a window, or as pictures."""
