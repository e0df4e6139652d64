"""What varies from task to task: parameters, their ranges, and the distance between two tasks."""
