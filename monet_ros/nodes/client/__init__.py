"""Starts nodes and talks to them, for the demo, the tests and the benchmarks."""
