"""The `robot:` form: any jointed robot, on ideal motors, with a sine at each joint."""
