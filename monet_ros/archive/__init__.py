"""What a run leaves: its file format, and finding the solution for a task."""
