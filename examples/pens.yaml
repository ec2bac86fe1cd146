# A made-up pen line: short cycles, frequent feeder jams, a manual station, and a crew to choose.
line:
  stations:
    - {name: Feed barrel, cycle_time: 1.6, jam_probability: 1.2%, clear_time: &feeder {distribution: lognormal, mean: 25, sd: 15}}
    - {name: Feed spring, cycle_time: 1.5, jam_probability: 2.5%, clear_time: *feeder}
    - {name: Insert refill, cycle_time: 1.8, jam_probability: 1%, clear_time: *feeder}
    - {name: Screw on cap, cycle_time: 1.9, jam_probability: 1.5%, clear_time: {distribution: empirical, values: [8, 10, 11, 14, 20, 45]}}
    - {name: Inspect and pack, cycle_time: {distribution: triangular, low: 1.2, mode: 1.6, high: 2.8}}
  move_time: 0.3 s
  release: singulated
design: {buffers: 4, pallets: 14}
costs:
  required_rate: 1200/h
  penalty_per_unit: 0.2
  pallet: 60
  conveyor: 900
  floor_space: 40
  operator: 48000
  assembly_value: 1
search:
  max_buffer: 40
  max_pallets: 150
  max_operators: 3
  fixed_buffers: [Feed barrel]
