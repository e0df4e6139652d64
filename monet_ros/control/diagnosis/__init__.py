"""What body is this? Faults are found from the targets sent, the joint angles and the IMU."""
