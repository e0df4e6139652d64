# The run behind the archive `dog`: the whole robot, and any one fault.
domain:
  legged: dog.urdf.xacro # it ships in urdf/
  speed: 0.5
output: dog.h5
