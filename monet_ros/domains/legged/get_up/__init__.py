"""Getting up as a family of tasks: one for each fault and each way of lying."""
