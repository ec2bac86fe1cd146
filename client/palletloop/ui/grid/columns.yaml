# The grids, and every column that each can show. `fields.Field` says what a column's keys mean.
stations:
  key: line.stations
  noun: station
  groups:
    Station:
      name: {label: Station, kind: name, always: true, hint: One row for each station in the order of flow.}
      cycle_time:
        {label: Cycle time, kind: spread, takes_rates: true, usual: true, instead: rate,
         hint: "The time that one machine takes for one piece, without moving in. Or give its rate, such as 690/min."}
      rate:
        {label: Rate, kind: rate, hint: "In place of a cycle time: what one machine makes, moving in included."}
      design.buffers[#]:
        {label: Buffer, kind: whole, unit: spaces, always: true,
         hint: "The spaces in front of the station, 0 for none. A feeder's lie after it."}
      move_time: {label: Move time, kind: time, hint: "The time to move into this station, if not the line's."}
    Stops:
      jam_probability:
        {label: Jam rate, kind: share, offer: Jams, brings: [clear_time],
         hint: "The share of cycles that jam, or a count such as 4/shift."}
      clear_time:
        {label: Clear time, kind: spread, starts: exponential, brings: [jam_probability],
         hint: The mean time to clear a jam.}
      mtbf:
        {label: MTBF, kind: time, unit: min, offer: Breakdowns, brings: [repair_time],
         hint: "The mean working time between breakdowns, or a count such as 2/week."}
      repair_time:
        {label: Repair time, kind: spread, unit: min, starts: exponential,
         hint: The mean time to repair a breakdown (MTTR).}
      availability:
        {label: Availability, kind: share, brings: [repair_time],
         hint: "In place of the MTBF or the repair time: MTBF / (MTBF + repair time)."}
      cleared_by:
        {label: Cleared by, kind: text, among: teams, hint: "The team that clears its stops, if not the technicians."}
    Machines:
      machines:
        {label: Machines, kind: whole, default: "1", offer: Machines, overruled_by: "design.machines[#]",
         hint: How many work side by side.}
      machine_cost:
        {label: Machine cost, kind: money, hint: "The price of one machine, so that a search may buy more."}
      max_machines: {label: Most machines, kind: whole, hint: The most machines that a search may choose.}
    Quality:
      scrap_probability:
        {label: Scrap, kind: share, offer: Scrap, hint: The share of cycles whose piece is scrapped.}
      scrap_cost: {label: Scrap cost, kind: money, hint: What each piece that is scrapped here costs.}
      rework_probability:
        {label: Rework, kind: share, hint: The share of cycles whose piece needs rework.}
      rework_time:
        {label: Rework time, kind: spread, brings: [rework_probability], hint: The time to rework a piece in place.}
      rework_for:
        {label: Rework for, kind: text, among: stations, brings: [rework_probability, return_to],
         hint: "Makes this a repair bench: the station whose failed pieces come here."}
      return_to:
        {label: Return to, kind: text, among: stations, hint: The station to which a repair bench sends its pieces.}
    Workers:
      worker:
        {label: Worker, kind: text, among: teams, brings: [manual_time],
         hint: The person or team that works the station. Stations with one name share them.}
      manual_time:
        {label: Manual time, kind: spread, brings: [worker],
         hint: "How long the worker is needed in each cycle. If empty, for all of it."}
    Feeders:
      feeds:
        {label: Feeds, kind: text, among: stations, hint: "Makes this a feeder: the station that takes its parts."}
      quantity: {label: Quantity, kind: whole, unit: parts, brings: [feeds], hint: "A feeder's parts in each piece. If empty, 1."}
    Products:
      cycle_times.*:
        {label: "Cycle time, *", kind: spread, takes_rates: true,
         hint: "The cycle time for this product, if it is not the station's."}
      changeover_time: {label: Changeover, kind: spread, unit: min, hint: The time to change from one product to another.}
    Rough data:
      uncertainty: {label: Uncertainty, kind: share, hint: "How far this station's stop data may be off."}
      uncertainty.stops: {label: Uncertainty of stops, kind: share, hint: How far the number of stops may be off.}
      uncertainty.duration: {label: Uncertainty of duration, kind: share, hint: How far the length of stops may be off.}
    Limits of the search:
      space_cost: {label: Price of a space, kind: money, hint: "The price of a space in this buffer, if not the conveyor's."}
      search.fixed_buffers:
        {label: Buffer is fixed, kind: member, hint: Type yes if a search must leave this buffer as it is.}
      search.min_buffer[#]:
        {label: Smallest buffer, kind: whole, unit: spaces, fill: "0", hint: The fewest spaces that a search may choose.}
      search.max_buffer[#]:
        {label: Largest buffer, kind: whole, unit: spaces, fill: "1000", hint: The most spaces that a search may choose.}
    Other designs:
      costs.owned.buffers[#]:
        {label: Buffer owned, kind: whole, unit: spaces, fill: "0", hint: "The spaces that are paid for, if not the present ones."}
      costs.owned.machines[#]:
        {label: Machines owned, kind: whole, fill: "1", hint: "The machines that are paid for, if not the present ones."}
      design.measured_with.buffers[#]:
        {label: Buffer when measured, kind: whole, unit: spaces, fill: "0", quiet: true,
         hint: The spaces that the line had when its throughput was measured.}
      design.measured_with.machines[#]:
        {label: Machines when measured, kind: whole, fill: "1", quiet: true,
         hint: The machines that the line had when its throughput was measured.}

upgrades:
  key: line.upgrades
  noun: upgrade
  title: Upgrades
  about: Changes that you could buy for a station. “Columns…” has every value that one can change, and “Improve” shows what each would gain.
  groups:
    Upgrade:
      name: {label: Upgrade, kind: name, always: true, hint: "A name for the project, such as New gripper."}
      station: {label: Station, kind: text, among: stations, always: true, hint: The station that it changes.}
      price: {label: Price, kind: money, always: true, hint: "What it costs to buy, such as 12000 or 12k."}
      yearly_cost: {label: Yearly cost, kind: money, hint: What it costs to run for a year.}
      design.upgrades: {label: Fitted, kind: member, hint: Type yes if the present design has it.}
      costs.owned.upgrades: {label: Owned, kind: member, hint: "Type yes if it is paid for, where the design owned is not the present one."}
      design.measured_with.upgrades:
        {label: Fitted when measured, kind: member, quiet: true, hint: Type yes if the line had it when its throughput was measured.}
    # `fields` adds a column for each of a station's values that an upgrade can set or scale.

teams:
  key: line.teams
  noun: team
  title: Teams of workers
  about: Name a team under a station's “Worker” or “Cleared by”. One that is not listed here is one person.
  groups:
    Team:
      name: {label: Team, kind: name, always: true, hint: The name by which stations call this team.}
      size:
        {label: Size, kind: whole, unit: people, default: "1", always: true, overruled_by: design.teams.@,
         hint: How many people it has.}
      walk_time: {label: Walk time, kind: time, default: 0 s, usual: true, hint: The time to walk between any two stations.}
      cost: {label: Yearly cost of one, kind: money, usual: true, hint: What one person costs for a year.}
      max_size: {label: Largest size, kind: whole, unit: people, usual: true, hint: The most people that a search may choose.}
    Other designs:
      costs.owned.teams.@: {label: Size owned, kind: whole, unit: people, hint: Its size in the design that is paid for.}
      design.measured_with.teams.@:
        {label: Size when measured, kind: whole, unit: people, quiet: true, hint: Its size when the throughput was measured.}

products:
  key: line.products
  noun: product
  title: Products
  about: For a line that makes several. Each product gets a column for its cycle times under the stations' “Columns”.
  groups:
    Product:
      name: {label: Product, kind: name, always: true, hint: The name of the product.}
      batch: {label: Batch, kind: whole, unit: pieces, always: true, hint: "How many are made in a row. Give batches or shares, not both."}
      share: {label: Share, kind: share, always: true, hint: "Its share of a random mix. Give batches or shares, not both."}
