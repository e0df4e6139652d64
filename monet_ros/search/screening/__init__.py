"""Which model scores what: the reference alone, or a fast model that it checks."""
