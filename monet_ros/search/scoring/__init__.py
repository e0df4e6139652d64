"""Where candidates are scored, and what happens when that fails."""
