"""An archive's robot on the move, in either engine: for a walk, a trial or the simulator node."""
