"""The ROS 2 nodes: thin shells over search/, control/ and physics/."""
