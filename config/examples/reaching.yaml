domain:
  function: reaching:score
  batched: false
  genes: 7
  parameters:
    locked: {choices: [none, a1, a2, a3, a4, a5, a6, a7], nominal: none}
    offset: {range: [-0.2, 0.2], nominal: 0, unit: rad}
    height: {range: [0.4, 0.6], unit: m}
tasks: 400
evaluations: 6e4
