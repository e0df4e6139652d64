"""From genes and commands to joint targets."""
