# A quadruped of 1.5 kg on PWM servos: the shipped dog at half its size.
domain:
  legged: dog.urdf.xacro
  name: pwm_dog
  scale: 0.5
  mass: 1.5
  servo: {name: mg996r, backlash: 0.035} # 2° of play
  delay: 0.08
  limits: {"*_thigh_joint": [-0.6, 2.2]} # a servo turns through 180° at most
  speed: 0.25
time_limit: 120
