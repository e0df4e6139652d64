"""What a legged robot does about a changed body: find it out, and find a gait for it."""
