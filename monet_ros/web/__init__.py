"""Pages for a browser: the report of an archive, and the playground."""
