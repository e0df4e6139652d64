"""From a robot's raw readings to what the rest of control goes by."""
