# A made-up loop that assembles motors. Stators and bearings come from feeders, which carry no pallets.
line:
  stations: motors.csv
  move_time: 1 s
  operators: 2
design:
  pallets: 10
costs:
  required_rate: 118/h
  penalty_per_unit: 8
  existing: true
  pallet: 900
  conveyor: 4000
  floor_space: 100
  hours_per_year: 4000
