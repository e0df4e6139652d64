"""Each prints a table of docs/results.md: `python -m benchmarks.GROUP.NAME`, from the root."""
