"""The ROS 2 nodes: thin shells over search/, control/ and physics/."""

UNDER_LAUNCH = "MONET_UNDER_LAUNCH"
"""Set in the environment of a node whose advice is to be in the syntax of launch arguments."""
