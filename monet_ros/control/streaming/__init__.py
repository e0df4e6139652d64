"""What the controller node does beyond `Walker`: windows by the clock, holds and reloads."""
