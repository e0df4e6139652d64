"""The nodes, in real time."""
