<?xml version="1.0"?>
<!-- A quadruped of 12 kg with three joints a leg. At zero its legs hang straight down. -->
<robot name="dog" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="thigh" default="0.2"/>
  <xacro:arg name="calf" default="0.2"/>
  <xacro:property name="thigh" value="$(arg thigh)"/>
  <xacro:property name="calf" value="$(arg calf)"/>
  <xacro:property name="along_x" value="0 ${pi / 2} 0"/>
  <xacro:property name="along_y" value="${pi / 2} 0 0"/>

  <material name="shell"><color rgba="0.16 0.42 0.72 1"/></material>
  <material name="frame"><color rgba="0.27 0.3 0.35 1"/></material>
  <material name="panel"><color rgba="0.88 0.9 0.93 1"/></material>
  <material name="shin"><color rgba="0.98 0.62 0.16 1"/></material>
  <material name="rubber"><color rgba="0.1 0.1 0.12 1"/></material>

  <xacro:macro name="box_inertia" params="mass xyz x y z">
    <inertial>
      <origin xyz="${xyz}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y * y + z * z) / 12}" iyy="${mass * (x * x + z * z) / 12}"
               izz="${mass * (x * x + y * y) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <!-- A part that is not solid is only drawn. -->
  <xacro:macro name="part" params="material xyz:='0 0 0' rpy:='0 0 0' solid:=true *shape">
    <visual>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <geometry><xacro:insert_block name="shape"/></geometry>
      <material name="${material}"/>
    </visual>
    <xacro:if value="${solid}">
      <collision>
        <origin xyz="${xyz}" rpy="${rpy}"/>
        <geometry><xacro:insert_block name="shape"/></geometry>
      </collision>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="hinge" params="name parent xyz axis lower upper">
    <joint name="${name}_joint" type="revolute">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <origin xyz="${xyz}"/>
      <axis xyz="${axis}"/>
      <limit lower="${lower}" upper="${upper}" effort="30" velocity="20"/>
    </joint>
  </xacro:macro>

  <!-- end is 1 at the front, and side is 1 on the left. -->
  <xacro:macro name="leg" params="name end side">
    <xacro:hinge name="${name}_hip" parent="trunk" xyz="${end * 0.18} ${side * 0.05} 0"
                 axis="1 0 0" lower="-0.85" upper="0.85"/>
    <link name="${name}_hip">
      <xacro:box_inertia mass="0.6" xyz="0 ${side * 0.01} 0" x="0.07" y="0.06" z="0.07"/>
      <xacro:part material="frame" xyz="0 ${side * 0.01} 0" rpy="${along_y}">
        <cylinder radius="0.042" length="0.05"/>
      </xacro:part>
    </link>

    <xacro:hinge name="${name}_thigh" parent="${name}_hip" xyz="0 ${side * 0.075} 0"
                 axis="0 1 0" lower="-1.2" upper="2.8"/>
    <link name="${name}_thigh">
      <xacro:box_inertia mass="0.85" xyz="0 ${-side * 0.015} ${-0.15 * thigh}"
                         x="0.06" y="0.045" z="${thigh}"/>
      <xacro:part material="shell" xyz="0 ${-side * 0.01} 0" rpy="${along_y}" solid="false">
        <cylinder radius="0.04" length="0.056"/>
      </xacro:part>
      <xacro:part material="panel" xyz="0 0 ${-thigh / 2}">
        <box size="0.036 0.026 ${thigh}"/>
      </xacro:part>
      <xacro:part material="frame" xyz="0 0 ${-thigh}" rpy="${along_y}" solid="false">
        <cylinder radius="0.021" length="0.032"/>
      </xacro:part>
    </link>

    <xacro:hinge name="${name}_calf" parent="${name}_thigh" xyz="0 0 ${-thigh}"
                 axis="0 1 0" lower="-2.65" upper="-0.6"/>
    <link name="${name}_calf">
      <xacro:box_inertia mass="0.2" xyz="0 0 ${-0.6 * calf}" x="0.02" y="0.02" z="${1.1 * calf}"/>
      <xacro:part material="shin" xyz="0 0 ${-calf / 2}">
        <box size="0.018 0.016 ${calf}"/>
      </xacro:part>
      <xacro:part material="rubber" xyz="0 0 ${-calf}"><sphere radius="0.022"/></xacro:part>
    </link>
  </xacro:macro>

  <link name="trunk">
    <xacro:box_inertia mass="5.4" xyz="0 0 0" x="0.32" y="0.17" z="0.1"/>
    <xacro:part material="shell"><box size="0.27 0.18 0.1"/></xacro:part>
    <xacro:part material="frame" xyz="0 0 0.005"><box size="0.44 0.06 0.07"/></xacro:part>
    <xacro:part material="panel" xyz="0 0 0.054" solid="false"><box size="0.22 0.12 0.008"/></xacro:part>
    <xacro:part material="shell" xyz="0.245 0 0.03" solid="false"><box size="0.07 0.1 0.065"/></xacro:part>
    <xacro:part material="rubber" xyz="0.28 0.024 0.038" rpy="${along_x}" solid="false">
      <cylinder radius="0.012" length="0.008"/>
    </xacro:part>
    <xacro:part material="rubber" xyz="0.28 -0.024 0.038" rpy="${along_x}" solid="false">
      <cylinder radius="0.012" length="0.008"/>
    </xacro:part>
  </link>
  <xacro:leg name="FL" end="1" side="1"/>
  <xacro:leg name="FR" end="1" side="-1"/>
  <xacro:leg name="RL" end="-1" side="1"/>
  <xacro:leg name="RR" end="-1" side="-1"/>
</robot>
