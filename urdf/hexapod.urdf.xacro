<?xml version="1.0"?>
<!-- The paper's hexapod. Legs 0 to 2 run from back to front on the left, and 3 to 5 from front to
     back on the right. Each tibia's and femur's length is an argument, in metres. -->
<robot name="hexapod" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="tibia_0" default="0.14"/>
  <xacro:arg name="tibia_1" default="0.14"/>
  <xacro:arg name="tibia_2" default="0.14"/>
  <xacro:arg name="tibia_3" default="0.14"/>
  <xacro:arg name="tibia_4" default="0.14"/>
  <xacro:arg name="tibia_5" default="0.14"/>
  <xacro:arg name="femur_0" default="0.085"/>
  <xacro:arg name="femur_1" default="0.085"/>
  <xacro:arg name="femur_2" default="0.085"/>
  <xacro:arg name="femur_3" default="0.085"/>
  <xacro:arg name="femur_4" default="0.085"/>
  <xacro:arg name="femur_5" default="0.085"/>

  <material name="shell"><color rgba="0.16 0.42 0.72 1"/></material>
  <material name="frame"><color rgba="0.27 0.3 0.35 1"/></material>
  <material name="shin"><color rgba="0.98 0.62 0.16 1"/></material>

  <xacro:macro name="box" params="mass xyz x y z material">
    <inertial>
      <origin xyz="${xyz}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y * y + z * z) / 12}" iyy="${mass * (x * x + z * z) / 12}"
               izz="${mass * (x * x + y * y) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="${xyz}"/>
      <geometry><box size="${x} ${y} ${z}"/></geometry>
      <material name="${material}"/>
    </visual>
    <collision>
      <origin xyz="${xyz}"/>
      <geometry><box size="${x} ${y} ${z}"/></geometry>
    </collision>
  </xacro:macro>

  <!-- side is 1 on the left and -1 on the right. -->
  <xacro:macro name="leg" params="n side hip yaw femur tibia">
    <joint name="body_leg_${n}" type="revolute">
      <parent link="base_link"/>
      <child link="leg_${n}_1"/>
      <origin xyz="${hip} 0" rpy="0 0 ${yaw}"/>
      <axis xyz="0 0 1"/>
      <limit lower="-1.57079632679" upper="1.57079632679" effort="30" velocity="7"/>
    </joint>
    <link name="leg_${n}_1">
      <xacro:box mass="0.02" xyz="0.01 ${side * 0.03} 0" x="0.02" y="0.06" z="0.02" material="frame"/>
    </link>

    <joint name="leg_${n}_1_2" type="revolute">
      <parent link="leg_${n}_1"/>
      <child link="leg_${n}_2"/>
      <origin xyz="0 ${side * 0.06} 0"/>
      <axis xyz="${side} 0 0"/>
      <limit lower="-0.78539816339" upper="0.78539816339" effort="30" velocity="7"/>
    </joint>
    <link name="leg_${n}_2">
      <xacro:box mass="0.184" xyz="0.01 ${side * femur / 2} 0" x="0.02" y="${femur}" z="0.02"
                 material="frame"/>
    </link>

    <joint name="leg_${n}_2_3" type="revolute">
      <parent link="leg_${n}_2"/>
      <child link="leg_${n}_3"/>
      <origin xyz="0 ${side * femur} 0" rpy="${-side * pi / 2} 0 0"/>
      <axis xyz="${-side} 0 0"/>
      <limit lower="-0.78539816339" upper="0.78539816339" effort="30" velocity="7"/>
    </joint>
    <link name="leg_${n}_3">
      <xacro:box mass="0.04" xyz="0.0125 ${side * tibia / 2} 0" x="0.025" y="${tibia}" z="0.025"
                 material="shin"/>
      <visual>
        <origin xyz="0.0125 ${side * (tibia - 0.0125)} 0"/>
        <geometry><sphere radius="0.025"/></geometry>
        <material name="shin"/>
      </visual>
      <collision>
        <origin xyz="0.0125 ${side * (tibia - 0.0125)} 0"/>
        <geometry><sphere radius="0.025"/></geometry>
      </collision>
    </link>
  </xacro:macro>

  <link name="base_link">
    <xacro:box mass="1.031" xyz="0 0 0" x="0.24" y="0.2" z="0.04" material="shell"/>
  </link>
  <xacro:leg n="0" side="1" hip="-0.13 0.04" yaw="0.3" femur="$(arg femur_0)" tibia="$(arg tibia_0)"/>
  <xacro:leg n="1" side="1" hip="-0.01 0.08" yaw="0" femur="$(arg femur_1)" tibia="$(arg tibia_1)"/>
  <xacro:leg n="2" side="1" hip="0.11 0.04" yaw="-0.3" femur="$(arg femur_2)" tibia="$(arg tibia_2)"/>
  <xacro:leg n="3" side="-1" hip="0.11 -0.04" yaw="0.3" femur="$(arg femur_3)" tibia="$(arg tibia_3)"/>
  <xacro:leg n="4" side="-1" hip="-0.01 -0.08" yaw="0" femur="$(arg femur_4)" tibia="$(arg tibia_4)"/>
  <xacro:leg n="5" side="-1" hip="-0.13 -0.04" yaw="-0.3" femur="$(arg femur_5)" tibia="$(arg tibia_5)"/>
</robot>
