"""Every family of tasks, and how a solution is scored on one."""
