"""What a robot is: its links, legs, servos and faults. No gait and no simulator."""
