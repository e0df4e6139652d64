"""From a user's URDF or xacro on disk to plain URDF text and meshes. It runs the file's code."""
