"""Where the joints go: one way to play either kind of gait, for `Walker` and for the node."""
