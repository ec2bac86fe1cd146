# A made-up gearbox line. Its stations and present buffers are in the table beside this file.
line:
  stations: gearbox.csv
  pallet_length: 500 mm
  conveyor_speed: 15 m/min
design:
  pallets: 12
costs:
  required_rate: 100/h
  penalty_per_unit: 20
  pallet: 1200
  assembly_value: 400
  hours_per_year: 4000
