"""Users' tables, YAML files, arguments and robot files, read once and checked."""
