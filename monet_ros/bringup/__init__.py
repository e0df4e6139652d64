"""Between an archive and a running robot: what launch files do, and what `monet bringup` writes.

`ros2 launch` runs in the system's Python, which may lack our libraries. So `arguments` and
`launching` import none of them.
"""
