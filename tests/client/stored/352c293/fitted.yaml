# Fitted by palletloop. Times are in seconds.
# The model matches the plant: 98.12/h against 98.08/h
# Log: gearbox-stops.csv, 2025-03-10 to 2025-03-14, while 3,923 products were made.
# Columns read: station "Station", start "Start", end "End", reason "Reason", planned "Planned".
# Rows: 481: 467 used, 4 merged, 10 dropped.
# Waiting: 2.62 h (21% of the time logged) for a crew of 1: taken out, as the model adds its own.
# Model's rate: 98.12/h (90% of possible plants: 90.10/h to 103.23/h).
# Plant's rate: 98.08/h.
line:
  stations:
    - name: Load housing
      cycle_time: 24
      jam_probability: 0.003824
      clear_time: {distribution: exponential, mean: 32.93}
      uncertainty: {stops: 0.26, duration: 0.31}
    - name: Press bearings
      cycle_time: 27
      jam_probability: 0.02039
      clear_time: {distribution: exponential, mean: 71.61}
      uncertainty: {stops: 0.11, duration: 0.12}
    - name: Insert shafts
      cycle_time: 26
      jam_probability: 0.02829
      clear_time: {distribution: exponential, mean: 61.01}
      uncertainty: {stops: 0.094, duration: 0.097}
    - name: Mesh gears
      cycle_time: 28
      jam_probability: 0.03416
      clear_time: {distribution: exponential, mean: 82.31}
      uncertainty: {stops: 0.085, duration: 0.088}
    - name: Apply sealant
      cycle_time: 22
      mtbf: 28770
      repair_time: {distribution: exponential, mean: 597.7}
      uncertainty: {stops: 0.65, duration: 1}
    - name: Bolt cover
      cycle_time: 27
      jam_probability: 0.02702
      clear_time: {distribution: exponential, mean: 52}
      mtbf: 52960
      repair_time: {distribution: exponential, mean: 1887}
      uncertainty: {stops: 0.34, duration: 0.41}
    - name: Leak test
      cycle_time: 29
      mtbf: 56880
      repair_time: {distribution: exponential, mean: 507}
      uncertainty: {stops: 0.83, duration: 1}
    - name: Unload
      cycle_time: 20
      jam_probability: 0.003569
      clear_time: {distribution: exponential, mean: 27.21}
      uncertainty: {stops: 0.27, duration: 0.32}
  move_time: 2
design:
  buffers: [2, 2, 2, 2, 2, 2, 2, 2]
  pallets: 12
costs:
  required_rate: 100/h
  penalty_per_unit: 20
  pallet: 1200
  assembly_value: 400
  hours_per_year: 4000
