# ros2_control for a hexapod with position-controlled servos. Give this file to the controller
# manager, and to the spawner with --param-file. `monet bringup` writes a whole set-up.
/**/controller_manager:
  ros__parameters:
    update_rate: 200
    # On from Kilted, this switches all legs off once a limp joint sags past its range.
    enforce_command_limits: false
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    legs:
      type: joint_trajectory_controller/JointTrajectoryController

/**/legs:
  ros__parameters:
    joints:
      - body_leg_0
      - leg_0_1_2
      - leg_0_2_3
      - body_leg_1
      - leg_1_1_2
      - leg_1_2_3
      - body_leg_2
      - leg_2_1_2
      - leg_2_2_3
      - body_leg_3
      - leg_3_1_2
      - leg_3_2_3
      - body_leg_4
      - leg_4_1_2
      - leg_4_2_3
      - body_leg_5
      - leg_5_1_2
      - leg_5_2_3
    command_interfaces: [position]
    state_interfaces: [position]
    # A trajectory comes every 40 ms. If each began at the measured pose, which lags, the gait would
    # lose speed. Humble knows only the first name for this, and Kilted only the second.
    open_loop_control: true
    interpolate_from_desired_state: true
    # After Kilted, blending a trajectory into the last can take a joint past its speed.
    allow_trajectory_replacement: false
    # Start where the joints are, and not where they were last told to be.
    set_last_command_interface_value_as_state_on_activation: false
    # With positions alone, this joins the points by straight lines, as the gaits were scored.
    interpolation_method: splines
    allow_partial_joints_goal: false
