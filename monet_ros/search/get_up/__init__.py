"""The part of a run that finds how a legged robot gets up."""
