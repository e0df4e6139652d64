# The run behind the archive `hexapod_ax12`: the paper's bodies on real servos, with any one fault
# or any two lost legs.
domain:
  legged: hexapod.urdf.xacro # it ships in urdf/
  name: hexapod_ax12
  servo: ax-12a
  speed: 0.3
  most_faults: {lost: 2}
  parameters:
    tibia_0: {range: [0.10, 0.18], unit: m}
    tibia_1: {range: [0.10, 0.18], unit: m}
    tibia_2: {range: [0.10, 0.18], unit: m}
    tibia_3: {range: [0.10, 0.18], unit: m}
    tibia_4: {range: [0.10, 0.18], unit: m}
    tibia_5: {range: [0.10, 0.18], unit: m}
    femur_0: {range: [0.045, 0.125], unit: m}
    femur_1: {range: [0.045, 0.125], unit: m}
    femur_2: {range: [0.045, 0.125], unit: m}
    femur_3: {range: [0.045, 0.125], unit: m}
    femur_4: {range: [0.045, 0.125], unit: m}
    femur_5: {range: [0.045, 0.125], unit: m}
output: hexapod_ax12.h5
