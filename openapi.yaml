# Generated from the service's schemas by `make openapi`.
info:
  description: Simulates a closed-loop assembly line and prices its designs. Times are in seconds, rates in products
    a second, and costs per year. The service keeps nothing between requests, and the same request always gets the
    same answer. Refusals are RFC 9457 problem documents.
  license:
    name: MIT
    identifier: MIT
  title: palletloop
  version: 0.1.0
servers:
- url: .
security:
- {}
- token: []
paths:
  /simulate:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Simulation'
        '400':
          description: The body is not JSON, or is nested too deeply.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The service has a token, and the request lacks it.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The Content-Type is not JSON.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is wrong, the design cannot run, or the request asks for too much work.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      summary: Simulate a design
      description: Gives its production rate and where each station's time goes.
      tags:
      - simulation
      operationId: simulate
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SimulateRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                - name: Press
                  cycle_time: 5
                  jam_probability: 0.03
                  clear_time:
                    distribution: exponential
                    mean: 36
                - name: Weld
                  cycle_time: 5
                  mtbf: 3600
                  repair_time:
                    distribution: exponential
                    mean: 240
              design:
                buffers:
                - 2
                - 3
                - 2
                pallets: 7
  /cost:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Cost'
        '400':
          description: The body is not JSON, or is nested too deeply.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The service has a token, and the request lacks it.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The Content-Type is not JSON.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is wrong, the design cannot run, or the request asks for too much work.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      summary: Price a design
      description: Gives the annual cost of owning it, with the penalty for products short of the required rate.
      tags:
      - simulation
      operationId: cost
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CostRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                - name: Press
                  cycle_time: 5
                  jam_probability: 0.03
                  clear_time:
                    distribution: exponential
                    mean: 36
                - name: Weld
                  cycle_time: 5
                  mtbf: 3600
                  repair_time:
                    distribution: exponential
                    mean: 240
              design:
                buffers:
                - 2
                - 3
                - 2
                pallets: 7
              costs:
                required_rate: 0.12
                penalty_per_unit: 10
  /cost/batch:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostBatch'
        '400':
          description: The body is not JSON, or is nested too deeply.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The service has a token, and the request lacks it.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The Content-Type is not JSON.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is wrong, the design cannot run, or the request asks for too much work.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      summary: Price many designs
      description: Each result is exactly what `/cost` gives for that design. An infeasible one is marked and fails
        nothing.
      tags:
      - simulation
      operationId: cost_batch
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CostBatchRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                - name: Press
                  cycle_time: 5
                  jam_probability: 0.03
                  clear_time:
                    distribution: exponential
                    mean: 36
                - name: Weld
                  cycle_time: 5
                  mtbf: 3600
                  repair_time:
                    distribution: exponential
                    mean: 240
              designs:
              - buffers:
                - 2
                - 3
                - 2
                pallets: 7
              - buffers:
                - 4
                - 6
                - 4
                pallets: 10
              costs:
                required_rate: 0.12
                penalty_per_unit: 10
              engine: compiled
  /records:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordList'
        '400':
          description: The body is not JSON, or is nested too deeply.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '401':
          description: The service has a token, and the request lacks it.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '413':
          description: The body is too large.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '415':
          description: The Content-Type is not JSON.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '422':
          description: A field is wrong, the design cannot run, or the request asks for too much work.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
        '503':
          description: The service is overloaded. `Retry-After` says when to try again.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      summary: Simulate part of a large job
      description: 'When a run has too many replications for one request, gather their records here, stepping

        `run.first_replication`. Sent to `/simulate` or `/cost` as `records`, they give exactly the whole run''s
        answer.'
      tags:
      - simulation
      operationId: records
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DesignRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                - name: Press
                  cycle_time: 5
                  jam_probability: 0.03
                  clear_time:
                    distribution: exponential
                    mean: 36
                - name: Weld
                  cycle_time: 5
                  mtbf: 3600
                  repair_time:
                    distribution: exponential
                    mean: 240
              design:
                buffers:
                - 2
                - 3
                - 2
                pallets: 7
  /health:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
      summary: Check that the service is up
      description: It answers even while every worker is busy, and not before the engines are compiled.
      tags:
      - service
      operationId: health
      security: []
  /info:
    get:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Info'
      summary: Get the version and the limits
      tags:
      - service
      operationId: info
tags:
- name: simulation
  description: Rates and costs of designs
- name: service
  description: The service itself
openapi: 3.1.0
components:
  schemas:
    Time:
      description: 'Seconds: a number for a fixed time, or a distribution. Every parameter but `shape` is in seconds.'
      examples:
      - 5
      - distribution: exponential
        mean: 36
      oneOf:
      - type: number
        minimum: 0
        maximum: 10000000.0
      - title: fixed (value)
        type: object
        properties:
          distribution:
            const: fixed
          value:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - value
        additionalProperties: false
      - title: exponential (mean)
        type: object
        properties:
          distribution:
            const: exponential
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - mean
        additionalProperties: false
      - title: geometric (mean)
        type: object
        properties:
          distribution:
            const: geometric
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - mean
        additionalProperties: false
      - title: uniform (low, high)
        type: object
        properties:
          distribution:
            const: uniform
          low:
            type: number
            minimum: 0
            maximum: 10000000.0
          high:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - low
        - high
        additionalProperties: false
      - title: triangular (low, mode, high)
        type: object
        properties:
          distribution:
            const: triangular
          low:
            type: number
            minimum: 0
            maximum: 10000000.0
          mode:
            type: number
            minimum: 0
            maximum: 10000000.0
          high:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - low
        - mode
        - high
        additionalProperties: false
      - title: normal (mean, sd)
        type: object
        properties:
          distribution:
            const: normal
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
          sd:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - mean
        - sd
        additionalProperties: false
      - title: lognormal (mean, sd)
        type: object
        properties:
          distribution:
            const: lognormal
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
          sd:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - mean
        - sd
        additionalProperties: false
      - title: gamma (mean, sd)
        type: object
        properties:
          distribution:
            const: gamma
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
          sd:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - mean
        - sd
        additionalProperties: false
      - title: gamma (shape, scale)
        type: object
        properties:
          distribution:
            const: gamma
          shape:
            type: number
            minimum: 0.01
            maximum: 1000000.0
          scale:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - shape
        - scale
        additionalProperties: false
      - title: gamma (shape, mean)
        type: object
        properties:
          distribution:
            const: gamma
          shape:
            type: number
            minimum: 0.01
            maximum: 1000000.0
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - shape
        - mean
        additionalProperties: false
      - title: weibull (mean, sd)
        type: object
        properties:
          distribution:
            const: weibull
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
          sd:
            type: number
            minimum: 0
            maximum: 10000000.0
        required:
        - distribution
        - mean
        - sd
        additionalProperties: false
      - title: weibull (shape, scale)
        type: object
        properties:
          distribution:
            const: weibull
          shape:
            type: number
            minimum: 0.01
            maximum: 1000000.0
          scale:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - shape
        - scale
        additionalProperties: false
      - title: weibull (shape, mean)
        type: object
        properties:
          distribution:
            const: weibull
          shape:
            type: number
            minimum: 0.01
            maximum: 1000000.0
          mean:
            type: number
            minimum: 1.0e-06
            maximum: 10000000.0
        required:
        - distribution
        - shape
        - mean
        additionalProperties: false
      - title: empirical (values)
        type: object
        properties:
          distribution:
            const: empirical
          values:
            type: array
            items:
              type: number
              minimum: 0
              maximum: 10000000.0
            minItems: 1
            maxItems: 10000
        required:
        - distribution
        - values
        additionalProperties: false
    Station:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
          description: By default, `Station 1` and so on.
        cycle_time:
          description: The work on one pallet.
          $ref: '#/components/schemas/Time'
        jam_probability:
          type: number
          default: 0.0
          description: 'The chance that a cycle ends in a jam: 0.03 is 3%.'
          minimum: 0
          maximum: 1
        clear_time:
          description: How long an operator takes to clear a jam.
          $ref: '#/components/schemas/Time'
        mtbf:
          type: number
          description: Mean seconds of working time between breakdowns.
          minimum: 1.0e-06
          maximum: 10000000000.0
        repair_time:
          description: How long an operator takes to repair a breakdown.
          $ref: '#/components/schemas/Time'
      required:
      - cycle_time
      additionalProperties: false
    Line:
      type: object
      properties:
        stations:
          type: array
          description: In the order that pallets visit them.
          minItems: 2
          maxItems: 200
          items:
            $ref: '#/components/schemas/Station'
        move_time:
          type: number
          default: 1.0
          description: Seconds for a pallet to move one position.
          minimum: 0
          maximum: 10000000.0
        operators:
          type: integer
          default: 1
          description: People who clear stops.
          minimum: 1
          maximum: 200
        release:
          type: string
          default: train
          description: Queued pallets move off together, or one after another.
          enum:
          - train
          - singulated
      required:
      - stations
      additionalProperties: false
    Run:
      type: object
      properties:
        length:
          type: number
          default: 13000.0
          description: Seconds, the warm-up included.
          minimum: 1.0e-06
          maximum: 4000000000.0
        warmup:
          type: number
          default: 3000.0
          description: Seconds at the start that are not measured.
          minimum: 0
          maximum: 4000000000.0
        replications:
          type: integer
          default: 10
          description: Independent runs. An interval needs at least 2.
          minimum: 1
          maximum: 10000
        seed:
          type: integer
          default: 1
          description: The same seed gives every design the same stops.
          minimum: 0
          maximum: 9223372036854775807
        first_replication:
          type: integer
          default: 0
          description: The number of the first replication, to continue a series.
          minimum: 0
          maximum: 1000000000
        control_variate:
          type: boolean
          default: false
          description: Correct the rate for the luck of the draws, for a narrower interval.
      additionalProperties: false
    Design:
      type: object
      properties:
        buffers:
          type: array
          description: The spaces in front of each station.
          minItems: 2
          maxItems: 200
          items:
            type: integer
            description: Spaces.
            minimum: 0
            maximum: 1000
        pallets:
          type: integer
          description: Pallets on the ring.
          minimum: 1
          maximum: 20000
        operators:
          type: integer
          description: Replaces the line's number of operators.
          minimum: 1
          maximum: 200
      required:
      - buffers
      - pallets
      additionalProperties: false
    SimulateRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          default:
            length: 13000.0
            warmup: 3000.0
            replications: 10
            seed: 1
            first_replication: 0
            control_variate: false
          description: How long and how often to simulate.
          $ref: '#/components/schemas/Run'
        engine:
          type: string
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          enum:
          - salabim
          - compiled
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        records:
          type: array
          description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
          minItems: 1
          maxItems: 10000
          items:
            type: array
            items:
              type: integer
      required:
      - design
      - line
      additionalProperties: false
    Interval:
      type: object
      properties:
        low:
          type:
          - number
          - 'null'
          description: The 95% interval's lower end; null with fewer than two replications.
        high:
          type:
          - number
          - 'null'
          description: Its upper end.
        mean:
          type: number
          description: The estimate.
      required:
      - high
      - low
      - mean
      additionalProperties: false
    Capacity:
      type: object
      properties:
        rate:
          type: number
          description: Products a second that no design with this crew can pass in the long run.
        limited_by:
          type: string
          description: '`station` or `crew`.'
        station:
          type:
          - string
          - 'null'
          description: The station's name.
      required:
      - limited_by
      - rate
      - station
      additionalProperties: false
    StationShares:
      type: object
      properties:
        name:
          type: string
          description: The station's name.
        moving:
          type: number
          description: The share of time that a pallet is moving in. The six shares sum to 1.
        working:
          type: number
          description: The share spent on cycles.
        waiting:
          type: number
          description: The share spent stopped, waiting for an operator.
        clearing:
          type: number
          description: The share spent being cleared or repaired.
        blocked:
          type: number
          description: The share spent done, with no room in the next buffer.
        starved:
          type: number
          description: The share spent without a pallet.
        stops:
          type: number
          description: Calls for an operator in the measured part of a replication, on average.
      required:
      - blocked
      - clearing
      - moving
      - name
      - starved
      - stops
      - waiting
      - working
      additionalProperties: false
    BufferContent:
      type: object
      properties:
        station:
          type: string
          description: The station that it feeds.
        spaces:
          type: integer
          description: Its size.
        mean_content:
          type: number
          description: Pallets in it on average, moving or queued.
      required:
      - mean_content
      - spaces
      - station
      additionalProperties: false
    Simulation:
      type: object
      properties:
        production_rate:
          description: Products a second.
          $ref: '#/components/schemas/Interval'
        replications:
          type: array
          description: Each replication's rate, in products a second.
          items:
            type: number
        plain_production_rate:
          description: The rate without the control variate.
          $ref: '#/components/schemas/Interval'
        adjusted_replications:
          type: array
          description: Each rate with the control variate.
          items:
            type: number
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/Line'
        run:
          description: As used.
          $ref: '#/components/schemas/Run'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/Design'
        stations:
          type: array
          description: In the line's order.
          items:
            $ref: '#/components/schemas/StationShares'
        buffers:
          type: array
          description: In the line's order.
          items:
            $ref: '#/components/schemas/BufferContent'
        crew_utilisation:
          type: number
          description: The share of time that an operator is busy.
        lap_time:
          type:
          - number
          - 'null'
          description: Mean seconds for a pallet to go round; null with no products.
      required:
      - buffers
      - capacity
      - crew_utilisation
      - design
      - engine
      - lap_time
      - line
      - model_version
      - production_rate
      - replications
      - run
      - stations
      additionalProperties: false
    FieldError:
      type: object
      properties:
        field:
          type: string
          description: A path such as `line.stations[1].cycle_time`, counting from 0.
        message:
          type: string
          description: What is wrong, and the remedy.
      required:
      - field
      - message
      additionalProperties: false
    Problem:
      type: object
      properties:
        type:
          type: string
          description: '`about:blank`: the status says what kind of problem it is (RFC 9457).'
        title:
          type: string
          description: The status's name.
        status:
          type: integer
          description: The HTTP status.
        detail:
          type: string
          description: The cause and the remedy.
        errors:
          type: array
          description: The fields at fault.
          items:
            $ref: '#/components/schemas/FieldError'
        fits:
          type: object
          description: 'Past a limit: the most that would do.'
          additionalProperties:
            type: number
      required:
      - detail
      - status
      - title
      - type
      additionalProperties: false
    Costs:
      type: object
      properties:
        required_rate:
          type: number
          description: Products a second.
          minimum: 0
          maximum: 1000000.0
        penalty_per_unit:
          type: number
          description: The cost of each product short of the required rate.
          minimum: 0
          maximum: 1000000000000.0
        pallet:
          type: number
          default: 500.0
          description: The price of a pallet.
          minimum: 0
          maximum: 1000000000000.0
        floor_space:
          type: number
          default: 1500.0
          description: The yearly cost of one position's floor space.
          minimum: 0
          maximum: 1000000000000.0
        conveyor:
          type: number
          default: 15000.0
          description: The price of one position of conveyor.
          minimum: 0
          maximum: 1000000000000.0
        operator:
          type: number
          default: 0.0
          description: The yearly cost of an operator.
          minimum: 0
          maximum: 1000000000000.0
        assembly_value:
          type: number
          default: 100.0
          description: The value of the product on one pallet.
          minimum: 0
          maximum: 1000000000000.0
        holding_rate:
          type: number
          default: 0.1
          description: The yearly cost of holding stock, as a fraction of its value.
          minimum: 0
          maximum: 1
        interest_rate:
          type: number
          default: 0.1
          description: 'A yearly fraction: 0.1 is 10%.'
          minimum: 0
          maximum: 1
        life_years:
          type: number
          default: 10.0
          description: Years over which purchases are paid off.
          minimum: 0.01
          maximum: 1000
        capital_recovery_factor:
          type: number
          description: Replaces `interest_rate` and `life_years`.
          minimum: 0
          maximum: 200
        hours_per_year:
          type: number
          default: 2080.0
          description: Production hours.
          minimum: 0.001
          maximum: 8784
      required:
      - penalty_per_unit
      - required_rate
      additionalProperties: false
    CostRequest:
      type: object
      properties:
        costs:
          description: Amounts are in any one currency.
          $ref: '#/components/schemas/Costs'
        production_rate:
          type: number
          description: Products a second. When given, nothing is simulated.
          minimum: 0
          maximum: 1000000.0
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          default:
            length: 13000.0
            warmup: 3000.0
            replications: 10
            seed: 1
            first_replication: 0
            control_variate: false
          description: How long and how often to simulate.
          $ref: '#/components/schemas/Run'
        engine:
          type: string
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          enum:
          - salabim
          - compiled
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        records:
          type: array
          description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
          minItems: 1
          maxItems: 10000
          items:
            type: array
            items:
              type: integer
      required:
      - costs
      - design
      - line
      additionalProperties: false
    CostTerms:
      type: object
      properties:
        total:
          type: number
          description: The sum of the other terms. All are per year.
        pallets:
          type: number
          description: Paying off the pallets.
        floor_space:
          type: number
          description: The floor that the ring covers.
        conveyor:
          type: number
          description: Paying off the conveyor.
        holding:
          type: number
          description: Holding the work in process.
        penalty:
          type: number
          description: Products short of the required rate.
        operators:
          type: number
          description: The crew; only when `costs.operator` is above 0.
      required:
      - conveyor
      - floor_space
      - holding
      - pallets
      - penalty
      - total
      additionalProperties: false
    Bounds:
      type: object
      properties:
        low:
          type:
          - number
          - 'null'
          description: The 95% interval's lower end; null with fewer than two replications.
        high:
          type:
          - number
          - 'null'
          description: Its upper end.
      required:
      - high
      - low
      additionalProperties: false
    Cost:
      type: object
      properties:
        production_rate:
          description: Products a second.
          $ref: '#/components/schemas/Interval'
        replications:
          type: array
          description: Each replication's rate, in products a second.
          items:
            type: number
        plain_production_rate:
          description: The rate without the control variate.
          $ref: '#/components/schemas/Interval'
        adjusted_replications:
          type: array
          description: Each rate with the control variate.
          items:
            type: number
        feasible:
          type: boolean
          description: False when no pallet can move; the design is then priced at a rate of 0.
        reason:
          type: string
          description: Why it is not feasible.
        cost:
          description: At the estimated rate.
          $ref: '#/components/schemas/CostTerms'
        cost_interval:
          description: Of the total.
          $ref: '#/components/schemas/Bounds'
        confidence_rate_met:
          type:
          - number
          - 'null'
          description: 'From 0 to 1: how sure it is that the rate is met.'
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/Line'
        run:
          description: As used.
          $ref: '#/components/schemas/Run'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/Design'
        costs:
          description: As used.
          $ref: '#/components/schemas/Costs'
      required:
      - capacity
      - confidence_rate_met
      - cost
      - cost_interval
      - costs
      - design
      - engine
      - feasible
      - line
      - model_version
      - production_rate
      - replications
      - run
      additionalProperties: false
    CostBatchRequest:
      type: object
      properties:
        costs:
          description: Amounts are in any one currency.
          $ref: '#/components/schemas/Costs'
        production_rate:
          type: number
          description: Products a second. When given, nothing is simulated.
          minimum: 0
          maximum: 1000000.0
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          default:
            length: 13000.0
            warmup: 3000.0
            replications: 10
            seed: 1
            first_replication: 0
            control_variate: false
          description: How long and how often to simulate.
          $ref: '#/components/schemas/Run'
        engine:
          type: string
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          enum:
          - salabim
          - compiled
        designs:
          type: array
          description: All are simulated on the same random numbers. `/info` gives the most in one request.
          minItems: 1
          maxItems: 1000000
          items:
            $ref: '#/components/schemas/Design'
      required:
      - costs
      - designs
      - line
      additionalProperties: false
    Priced:
      type: object
      properties:
        production_rate:
          description: Products a second.
          $ref: '#/components/schemas/Interval'
        replications:
          type: array
          description: Each replication's rate, in products a second.
          items:
            type: number
        plain_production_rate:
          description: The rate without the control variate.
          $ref: '#/components/schemas/Interval'
        adjusted_replications:
          type: array
          description: Each rate with the control variate.
          items:
            type: number
        feasible:
          type: boolean
          description: False when no pallet can move; the design is then priced at a rate of 0.
        reason:
          type: string
          description: Why it is not feasible.
        cost:
          description: At the estimated rate.
          $ref: '#/components/schemas/CostTerms'
        cost_interval:
          description: Of the total.
          $ref: '#/components/schemas/Bounds'
        confidence_rate_met:
          type:
          - number
          - 'null'
          description: 'From 0 to 1: how sure it is that the rate is met.'
      required:
      - confidence_rate_met
      - cost
      - cost_interval
      - feasible
      - production_rate
      - replications
      additionalProperties: false
    CostBatch:
      type: object
      properties:
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/Line'
        run:
          description: As used.
          $ref: '#/components/schemas/Run'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        costs:
          description: As used.
          $ref: '#/components/schemas/Costs'
        results:
          type: array
          description: In the order of `designs`.
          items:
            $ref: '#/components/schemas/Priced'
      required:
      - capacity
      - costs
      - engine
      - line
      - model_version
      - results
      - run
      additionalProperties: false
    DesignRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          default:
            length: 13000.0
            warmup: 3000.0
            replications: 10
            seed: 1
            first_replication: 0
            control_variate: false
          description: How long and how often to simulate.
          $ref: '#/components/schemas/Run'
        engine:
          type: string
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          enum:
          - salabim
          - compiled
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
      required:
      - design
      - line
      additionalProperties: false
    RecordList:
      type: object
      properties:
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/Line'
        run:
          description: As used.
          $ref: '#/components/schemas/Run'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/Design'
        records:
          type: array
          description: One a replication. Send them back unchanged.
          items:
            type: array
            items:
              type: integer
      required:
      - capacity
      - design
      - engine
      - line
      - model_version
      - records
      - run
      additionalProperties: false
    Health:
      type: object
      properties:
        status:
          type: string
          description: '`ok`.'
      required:
      - status
      additionalProperties: false
    Info:
      type: object
      properties:
        version:
          type: string
          description: The service's release.
        model_version:
          type: string
          description: Changes whenever the same request would get other numbers.
        engines:
          type: array
          description: The default first.
          items:
            type: string
        workers:
          type: integer
          description: Requests that this replica computes at once.
        limits:
          type: object
          description: The most that one request may hold or ask for.
          additionalProperties:
            type: number
      required:
      - engines
      - limits
      - model_version
      - version
      - workers
      additionalProperties: false
  securitySchemes:
    token:
      type: http
      scheme: bearer
