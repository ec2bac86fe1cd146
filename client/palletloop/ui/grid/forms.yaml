# The forms, by card. A group is folded unless it is `open`. `fields.Field` says what a field's keys mean.
stations:
  - title: The line
    open: true
    fields:
      line.layout:
        {label: Layout, kind: choice, default: loop, choices: {loop: Loop of pallets, open: Open line},
         hint: Whether pallets go round.}
      design.pallets: {label: Pallets, kind: whole, hint: How many go round the loop.}
      line.operators:
        {label: Technicians, kind: whole, default: "1", overruled_by: design.operators,
         hint: They clear jams and make repairs.}
      line.move_time: {label: Move time, kind: time, default: 1 s, hint: For one position of conveyor.}
line:
  - title: More about the line
    fields:
      line.pallet_length:
        {label: Pallet length, kind: length, hint: "With the speed, in place of the move time."}
      line.conveyor_speed: {label: Conveyor speed, kind: speed, hint: "With the pallet length, in place of the move time."}
      line.release:
        {label: Release, kind: choice, default: train, choices: {train: As a train, singulated: One by one},
         hint: How waiting pallets move up.}
      line.repair_time:
        {label: Repair time, kind: spread, unit: min, hint: For stations that give only an MTBF or an availability.}
      line.uncertainty: {label: Uncertainty, kind: share, default: 0%, hint: How far the stop data may be off.}
      line.rate_unit:
        {label: Show throughput, kind: choice, choices: {"": As the demand, h: An hour, min: A minute, s: A second}}
demand:
  - title: Demand
    open: true
    fields:
      costs.required_rate: {label: Demand, kind: demand, hint: "440/h, 3000/day, or a takt of 8 s."}
      costs.penalty_per_unit: {label: Lost margin, kind: money, per: a product, hint: For each product short of the demand.}
      costs.overtime_per_hour: {label: Overtime, kind: money, per: an hour, hint: "Or, what it costs to make up a shortfall."}
      costs.hours_per_year: {label: Working hours a year, kind: hours, hint: "If empty, the shifts give them."}
      costs.hours_per_shift: {label: Length of a shift, kind: hours, default: 8 h}
      costs.breaks_per_shift: {label: Breaks in a shift, kind: time, unit: min, default: 0 min}
      costs.shifts_per_day: {label: Shifts a day, kind: whole, default: "1"}
      costs.days_per_year: {label: Working days a year, kind: number, default: "260"}
  - title: The line today
    open: true
    fields:
      design.measured_rate: {label: Measured throughput, kind: demand, hint: "What the plant really makes, to check the model."}
      design.calibrate:
        {label: Calibrate, kind: flag, default: "false", hint: Scale the stops until the model makes what was measured.}
      costs.existing:
        {label: Already built, kind: flag, default: "false", hint: "If so, only what is added has to be bought."}
      costs.budget: {label: Budget, kind: money, hint: The most that you may invest.}
  - title: Prices
    open: true
    about: The default prices date from 1994. Give yours before you act on a cost.
    fields:
      costs.conveyor: {label: Conveyor, kind: money, per: a position, default: "15000", hint: To buy one buffer space.}
      costs.pallet: {label: Pallet, kind: money, per: each, default: "500", hint: To buy one.}
      costs.floor_space: {label: Floor space, kind: money, per: a year, default: "1500", hint: For one unit of floor.}
      costs.currency: {label: Currency, kind: text, default: $, hint: A sign or a code. Nothing is converted.}
  - title: Interest, stock and other costs
    fields:
      costs.operator: {label: Technician's cost, kind: money, per: a year, default: "0", hint: For each one.}
      costs.interest_rate: {label: Interest, kind: share, per: a year, default: 10%, hint: To pay off purchases.}
      costs.life_years: {label: Life of equipment, kind: number, per: years, default: "10"}
      costs.assembly_value: {label: Value of a piece, kind: money, default: "100", hint: While it is on the line.}
      costs.holding_rate: {label: Holding cost, kind: share, per: a year, default: 10%, hint: As a share of that value.}
      costs.penalty_per_day_late:
        {label: Lateness, kind: money, per: a day, hint: "For each working day by which the year's order is late."}
      costs.capital_recovery_factor: {label: Capital recovery factor, kind: number, hint: In place of interest and life.}
      costs.floor:
        {label: Floor is counted, kind: choice,
         choices: {"": To suit the layout, loop: Inside the loop, linear: A unit a position}}
  - title: Limits of the search
    about: For limits at single stations, add the columns to the grid of stations.
    fields:
      search.objective:
        {label: Aim, kind: choice, default: cost,
         choices: {cost: Least yearly cost, meet-rate: Meet the demand, max-rate: Most throughput}}
      search.confidence: {label: Confidence, kind: share, hint: "Of meeting the demand, where that is the aim."}
      search.min_buffer: {label: Smallest buffer, kind: whole, per: spaces}
      search.max_buffer: {label: Largest buffer, kind: whole, per: spaces}
      search.min_pallets: {label: Fewest pallets, kind: whole}
      search.max_pallets: {label: Most pallets, kind: whole}
      search.min_operators: {label: Fewest technicians, kind: whole}
      search.max_operators: {label: Most technicians, kind: whole, hint: "To choose their number, give their cost too."}
      search.max_spaces: {label: Most spaces in all, kind: whole}
      search.uniform_buffers: {label: All buffers equal, kind: flag, default: "false"}
      search.thesis_bounds: {label: Bounds of the thesis, kind: flag, default: "false", hint: 1 to 31 spaces and 1 to 63 pallets.}
  - title: The design measured or owned
    about: Only where that is not the present design. Its buffers and machines are columns of the stations.
    fields:
      design.measured_with.pallets: {label: Pallets when measured, kind: whole}
      design.measured_with.operators: {label: Technicians when measured, kind: whole}
      design.measured_tolerance: {label: Tolerance, kind: share, hint: By how much the model may miss what was measured.}
      costs.owned.pallets: {label: Pallets owned, kind: whole}
      costs.owned.operators: {label: Technicians employed, kind: whole}
  - title: The simulation
    fields:
      run.length: {label: Run length, kind: time, unit: h, hint: "With the warm-up. If empty, it suits the design."}
      run.warmup: {label: Warm-up, kind: time, unit: min, hint: "If empty, it suits the design."}
      run.replications: {label: Replications, kind: whole, default: "10", hint: More give a narrower interval.}
      run.seed: {label: Seed, kind: whole, default: "1", hint: Chooses the random numbers.}
      run.first_replication: {label: First replication, kind: whole, hint: To continue a series.}
      run.control_variate:
        {label: Control variate, kind: flag, hint: A narrower interval from the same run.}
