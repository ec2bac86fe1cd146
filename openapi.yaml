# Generated from the service's schemas by `make openapi`.
info:
  description: Simulates a closed-loop assembly line and prices its designs. Times are in seconds, rates in products
    a second, and costs per year. The service keeps nothing between requests, and the same request always gets the
    same answer. Refusals are RFC 9457 problem documents. In a request, an unknown key is refused, and null for
    an optional key means that it is not given. Answers may gain keys and words.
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
        '408':
          description: The request did not arrive whole in time.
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
        '408':
          description: The request did not arrive whole in time.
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
        '408':
          description: The request did not arrive whole in time.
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
        '408':
          description: The request did not arrive whole in time.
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

        `run.first_replication`. Sent to `/simulate` or `/cost` as `records`, they give exactly the whole

        run''s answer.'
      tags:
      - simulation
      operationId: records
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RecordsRequest'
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
  /describe:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Description'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Check and describe a line
      description: Simulates nothing. Gives the defaults, the routing, the capacity and run lengths that suit the
        design.
      tags:
      - simulation
      operationId: describe
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DescribeRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                  worker: Fitters
                  manual_time: 3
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
                - name: Screws
                  cycle_time: 2
                  feeds: Press
                  quantity: 2
                  space_cost: 40
                teams:
                - name: Fitters
                  walk_time: 1
                  cost: 45000
                upgrades:
                - name: Gripper
                  station: Press
                  price: 12000
                  scale:
                    jam_probability: 0.5
              design:
                buffers:
                - 2
                - 3
                - 2
                - 20
                pallets: 7
                teams:
                  Fitters: 2
                upgrades:
                - Gripper
              costs:
                required_rate: 0.12
                penalty_per_unit: 10
  /diagnose:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Diagnosis'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Find how long to run
      description: Grows the batch until batch means are independent, then recommends a warm-up, a length and replications.
      tags:
      - statistics
      operationId: diagnose
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DiagnoseRequest'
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
              engine: compiled
  /compare:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Comparison'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Compare designs
      description: Gives each design's difference from the first in rate and cost, paired on common random numbers.
      tags:
      - statistics
      operationId: compare
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CompareRequest'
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
  /compare/published:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PublishedComparison'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Compare with a published rate
      description: An F test of the two variances picks the pooled or the Welch interval for the difference of the
        means.
      tags:
      - statistics
      operationId: compare_published
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComparePublishedRequest'
            example:
              sample:
                mean: 0.1403
                sd: 0.001154
                replications: 10
              published:
                mean: 0.144
                sd: 0.001957
                replications: 10
  /case:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Case'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Make the investment case
      description: 'Gives the price of what a design adds to the present one, how soon that is repaid, its NPV and
        IRR, and

        the output of each by shift and by week.'
      tags:
      - case
      operationId: case
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CaseRequest'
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
              present:
                buffers:
                - 1
                - 1
                - 1
                pallets: 4
              engine: compiled
              weeks: 16
  /payback:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaybackOdds'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Spread the payback over the stop data
      description: 'Takes two designs'' rates in each sample of the stop data, and gives the range of the payback
        and how often

        there is none. Nothing is simulated.'
      tags:
      - payback
      operationId: payback
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PaybackRequest'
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
              present:
                buffers:
                - 1
                - 1
                - 1
                pallets: 4
              rates:
              - 0.112
              - 0.118
              - 0.121
              - 0.126
              present_rates:
              - 0.104
              - 0.111
              - 0.116
              - 0.122
  /fit:
    post:
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Fit'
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
        '408':
          description: The request did not arrive whole in time.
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
      summary: Fit each station's stops
      description: Tells jams from breakdowns, chooses their distributions, and says how uncertain the log leaves
        them.
      tags:
      - fitting
      operationId: fit
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FitRequest'
            example:
              line:
                stations:
                - name: Load
                  cycle_time: 5
                - name: Press
                  cycle_time: 6
              made: 1000
              stops:
              - durations: []
              - durations:
                - 15
                - 30
                - 45
                - 90
                counts:
                - 12
                - 9
                - 5
                - 2
              resolution: 15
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
        '401':
          description: The service has a token, and the request lacks it.
          content:
            application/problem+json:
              schema:
                $ref: '#/components/schemas/Problem'
      summary: Get the version and the limits
      tags:
      - service
      operationId: info
tags:
- name: simulation
  description: Rates and costs of designs
- name: statistics
  description: How long to run, and which design is better
- name: case
  description: What a design costs up front, and what it returns
- name: payback
  description: How sure it is that a purchase pays back
- name: fitting
  description: A line's stops, from a downtime log
- name: service
  description: The service itself
openapi: 3.1.0
components:
  schemas:
    Time:
      description: 'Seconds: a number for a fixed time, or a distribution. Every parameter but `shape` is in seconds.
        Another distribution''s parameter is passed over if it is null.'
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
          format: int64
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
    Station:
      type: object
      properties:
        name:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: By default, `Station 1` and so on.
        cycle_time:
          description: The work on one pallet.
          $ref: '#/components/schemas/Time'
        jam_probability:
          type:
          - number
          - 'null'
          default: 0.0
          description: 'The chance that a cycle ends in a jam: 0.03 is 3%.'
          minimum: 0
          maximum: 1
        clear_time:
          description: How long a technician takes to clear a jam.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        mtbf:
          type:
          - number
          - 'null'
          description: Mean seconds of working time between breakdowns.
          minimum: 1.0e-06
          maximum: 10000000000.0
        repair_time:
          description: How long a technician takes to repair a breakdown.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        move_time:
          type:
          - number
          - 'null'
          description: Replaces the line's, for moving into this station.
          minimum: 0
          maximum: 10000000.0
        machines:
          type:
          - integer
          - 'null'
          description: Like machines side by side, which share the buffer. By default 1.
          minimum: 1
          maximum: 100
        machine_cost:
          type:
          - number
          - 'null'
          description: The price of one machine.
          minimum: 0
          maximum: 1000000000000.0
        max_machines:
          type:
          - integer
          - 'null'
          description: The most that a search may give it.
          minimum: 1
          maximum: 100
        scrap_probability:
          type:
          - number
          - 'null'
          description: The chance that a cycle ends in scrap.
          minimum: 0
          maximum: 1
        rework_probability:
          type:
          - number
          - 'null'
          description: The chance that it ends in rework.
          minimum: 0
          maximum: 0.99
        rework_time:
          description: For rework in place. By default, a cycle.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        rework_for:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: Makes this a rework station, off the main line, for the station of that name.
        return_to:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: 'Where a repaired pallet rejoins: the tester (the default), before it, or the next.'
        cycle_times:
          type:
          - object
          - 'null'
          description: Replaces `cycle_time` for the products named.
          additionalProperties:
            anyOf:
            - $ref: '#/components/schemas/Time'
            - type: 'null'
        changeover_time:
          description: When a machine's last product was another.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        uncertainty:
          description: 'Replaces the line''s: one number, or apart for how often it stops and for how long.'
          oneOf:
          - type: number
            minimum: 0
            maximum: 1
          - type: object
            properties:
              stops:
                type:
                - number
                - 'null'
                minimum: 0
                maximum: 1
              duration:
                type:
                - number
                - 'null'
                minimum: 0
                maximum: 1
            additionalProperties: false
          - type: 'null'
        feeds:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: Makes this a feeder, off the main line, whose parts go to the station of that name.
        quantity:
          type:
          - integer
          - 'null'
          description: Of this feeder's parts, for each piece of the station it feeds. By default 1.
          minimum: 1
          maximum: 1000
        worker:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: The team that works each cycle. A name that `line.teams` lacks is a team of one.
        manual_time:
          description: How long the worker stays. By default, the whole cycle.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        cleared_by:
          type:
          - string
          - 'null'
          - number
          minLength: 1
          maxLength: 200
          description: The team that clears its stops. By default `operators`, the technicians.
        space_cost:
          type:
          - number
          - 'null'
          description: The price of a space in its buffer, in place of `costs.conveyor`.
          minimum: 0
          maximum: 1000000000000.0
        scrap_cost:
          type:
          - number
          - 'null'
          description: The cost of each piece that it scraps.
          minimum: 0
          maximum: 1000000000000.0
      required:
      - cycle_time
      additionalProperties: false
    Product:
      type: object
      properties:
        name:
          type:
          - string
          - number
          minLength: 1
          maxLength: 200
          description: As `cycle_times` names it.
        batch:
          type:
          - integer
          - 'null'
          description: How many are made in a row. The batches repeat, in order.
          minimum: 1
          maximum: 1000000
        share:
          type:
          - number
          - 'null'
          description: Or its weight in a random mix. The weights need not add up to 1.
          minimum: 1.0e-09
          maximum: 1000000000.0
      required:
      - name
      additionalProperties: false
    Team:
      type: object
      properties:
        name:
          type:
          - string
          - number
          minLength: 1
          maxLength: 200
          description: As a station's `worker` or `cleared_by` names it.
        size:
          type:
          - integer
          - 'null'
          default: 1
          description: People.
          minimum: 1
          maximum: 200
        walk_time:
          type:
          - number
          - 'null'
          default: 0.0
          description: Seconds to come from any other station.
          minimum: 0
          maximum: 10000000.0
        cost:
          type:
          - number
          - 'null'
          default: 0.0
          description: The yearly cost of one person.
          minimum: 0
          maximum: 1000000000000.0
        max_size:
          type:
          - integer
          - 'null'
          description: The most people that a search may give it.
          minimum: 1
          maximum: 200
      required:
      - name
      additionalProperties: false
    NewValues:
      type: object
      properties:
        cycle_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        cycle_times:
          type:
          - object
          - 'null'
          description: All of them. A station that has any needs them with a new `cycle_time`.
          additionalProperties:
            anyOf:
            - $ref: '#/components/schemas/Time'
            - type: 'null'
        manual_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        move_time:
          type:
          - number
          - 'null'
          description: As a station's.
          minimum: 0
          maximum: 10000000.0
        clear_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        repair_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        changeover_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        rework_time:
          description: As a station's.
          anyOf:
          - $ref: '#/components/schemas/Time'
          - type: 'null'
        mtbf:
          type:
          - number
          - 'null'
          description: As a station's.
          minimum: 1.0e-06
          maximum: 10000000000.0
        jam_probability:
          type:
          - number
          - 'null'
          description: As a station's.
          minimum: 0
          maximum: 1
        scrap_probability:
          type:
          - number
          - 'null'
          description: As a station's.
          minimum: 0
          maximum: 1
        rework_probability:
          type:
          - number
          - 'null'
          description: As a station's.
          minimum: 0
          maximum: 0.99
      additionalProperties: false
    Factors:
      type: object
      properties:
        cycle_time:
          type:
          - number
          - 'null'
          description: A factor, for each product's too.
          minimum: 0
          maximum: 1000000.0
        manual_time:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        move_time:
          type:
          - number
          - 'null'
          description: A factor of the station's, or else of the line's.
          minimum: 0
          maximum: 1000000.0
        clear_time:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        repair_time:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        changeover_time:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        rework_time:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        mtbf:
          type:
          - number
          - 'null'
          description: 'A factor: 2 halves the breakdowns.'
          minimum: 0
          maximum: 1000000.0
        jam_probability:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        scrap_probability:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
        rework_probability:
          type:
          - number
          - 'null'
          description: A factor.
          minimum: 0
          maximum: 1000000.0
      additionalProperties: false
    Upgrade:
      type: object
      properties:
        name:
          type:
          - string
          - number
          minLength: 1
          maxLength: 200
          description: As a design's `upgrades` names it.
        station:
          type:
          - string
          - number
          minLength: 1
          maxLength: 200
          description: The station that it changes, with all its machines, added ones too.
        price:
          type: number
          description: Paid once, however many machines the station has.
          minimum: 0
          maximum: 1000000000000.0
        yearly_cost:
          type:
          - number
          - 'null'
          default: 0.0
          description: For each year that it is fitted.
          minimum: 0
          maximum: 1000000000000.0
        set:
          description: Values that replace the station's.
          anyOf:
          - $ref: '#/components/schemas/NewValues'
          - type: 'null'
        scale:
          description: Multiplies its values. A time keeps its shape.
          anyOf:
          - $ref: '#/components/schemas/Factors'
          - type: 'null'
      required:
      - name
      - price
      - station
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
          type:
          - number
          - 'null'
          default: 1.0
          description: Seconds for a pallet to move one position.
          minimum: 0
          maximum: 10000000.0
        operators:
          type:
          - integer
          - 'null'
          default: 1
          description: Technicians, who clear stops.
          minimum: 1
          maximum: 200
        release:
          default: train
          description: Queued pallets move off together, or one after another.
          anyOf:
          - type: string
            enum:
            - train
            - singulated
          - type: 'null'
        layout:
          default: loop
          description: Pallets circulate, or parts enter at one end and leave at the other.
          anyOf:
          - type: string
            enum:
            - loop
            - open
          - type: 'null'
        products:
          type:
          - array
          - 'null'
          description: By default there is one.
          minItems: 1
          maxItems: 50
          items:
            $ref: '#/components/schemas/Product'
        teams:
          type:
          - array
          - 'null'
          description: People who work stations or clear stops. An echo adds those that only a `worker` names.
          minItems: 0
          maxItems: 200
          items:
            $ref: '#/components/schemas/Team'
        upgrades:
          type:
          - array
          - 'null'
          description: Changes to stations that a design may fit. Two that change the same value are alternatives.
          minItems: 0
          maxItems: 200
          items:
            $ref: '#/components/schemas/Upgrade'
        rate_unit:
          description: For display, as in warnings. Numbers are always a second.
          anyOf:
          - type: string
            enum:
            - h
            - min
            - s
          - type: 'null'
        uncertainty:
          type:
          - number
          - 'null'
          description: 'How far the stop data may be off, as a coefficient of variation: 0.2 is 20%. Each replication
            then runs on another sample of the stop data. By default 0.'
          minimum: 0
          maximum: 1
      required:
      - stations
      additionalProperties: false
    Run:
      type: object
      properties:
        length:
          type:
          - number
          - 'null'
          default: 13000.0
          description: Seconds, the warm-up included.
          minimum: 1.0e-06
          maximum: 4000000000.0
        warmup:
          type:
          - number
          - 'null'
          default: 3000.0
          description: Seconds at the start that are not measured.
          minimum: 0
          maximum: 4000000000.0
        replications:
          type:
          - integer
          - 'null'
          default: 10
          description: Independent runs. An interval needs at least 2.
          minimum: 1
          maximum: 10000
        seed:
          type:
          - integer
          - string
          - 'null'
          default: 1
          description: The same seed gives every design the same stops. It is below 2^63, and is echoed as it was
            sent. JavaScript rounds numbers above 2^53, so send such a seed as a string of digits.
          minimum: 0
          pattern: ^[0-9]{1,19}$
          format: int64
        first_replication:
          type:
          - integer
          - 'null'
          default: 0
          description: The number of the first replication, to continue a series.
          minimum: 0
          maximum: 1000000000
        control_variate:
          type:
          - boolean
          - 'null'
          default: false
          description: Correct the rate for the luck of the draws, for a narrower interval.
      additionalProperties: false
    Design:
      type: object
      properties:
        buffers:
          type: array
          description: The spaces in front of each station, or after it if it is a feeder.
          minItems: 2
          maxItems: 200
          items:
            type: integer
            description: Spaces.
            minimum: 0
            maximum: 100000
        pallets:
          type:
          - integer
          - 'null'
          default: 0
          description: Pallets on the ring. An open line has none, and only it may.
          minimum: 0
          maximum: 20000
        operators:
          type:
          - integer
          - 'null'
          description: Replaces the line's number of technicians.
          minimum: 1
          maximum: 200
        machines:
          type:
          - array
          - 'null'
          description: Replaces each station's.
          minItems: 2
          maxItems: 200
          items:
            type: integer
            description: Machines.
            minimum: 1
            maximum: 100
        teams:
          type:
          - object
          - 'null'
          description: Replaces the sizes of the teams named.
          additionalProperties:
            type:
            - integer
            - 'null'
            description: People.
            minimum: 1
            maximum: 200
        upgrades:
          type:
          - array
          - 'null'
          description: Those of the line's that are fitted.
          minItems: 0
          maxItems: 200
          items:
            type:
            - string
            - number
            minLength: 1
            maxLength: 200
            description: An upgrade's name.
      required:
      - buffers
      additionalProperties: false
    TraceRequest:
      type: object
      properties:
        length:
          type:
          - number
          - 'null'
          description: Seconds. By default, about 150 cycles.
          minimum: 1.0e-06
          maximum: 4000000000.0
        lot:
          type:
          - integer
          - 'null'
          default: 1
          description: Trace a coarser line, on which up to this many products move as one.
          minimum: 1
          maximum: 1000
      additionalProperties: false
    SimulateRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        trace:
          description: Ask for the first replication's events after the warm-up.
          anyOf:
          - $ref: '#/components/schemas/TraceRequest'
          - type: 'null'
        records:
          type:
          - array
          - 'null'
          description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
          minItems: 1
          maxItems: 10000
          items:
            type: array
            items:
              type: integer
              format: int64
      required:
      - design
      - line
      additionalProperties: false
    Doubt:
      type: object
      properties:
        station:
          type: string
          description: The station's name.
        input:
          type: string
          description: How often it stops, or for how long. One of `stops`, `duration`; more may come.
        share:
          type: number
          description: Its share of the variance that uncertain stop data give the rate. They sum to 1.
      required:
      - input
      - share
      - station
    RatePercentiles:
      type: object
      properties:
        p5:
          type: number
          description: The rate stays below this in 5% of the cases that the stop data allow.
        p25:
          type: number
          description: 25%.
        p50:
          type: number
          description: Half.
        p75:
          type: number
          description: 75%.
        p95:
          type: number
          description: 95%.
      required:
      - p25
      - p5
      - p50
      - p75
      - p95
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
    Note:
      type: object
      properties:
        code:
          type: string
          description: A stable word for the kind of warning, such as `run-too-short`.
        severity:
          type: string
          description: '`warning`: the figures may be wrong.'
        message:
          type: string
          description: Its text in `warnings`.
      required:
      - code
      - message
      - severity
    SuggestedRun:
      type: object
      properties:
        length:
          type: number
          description: Seconds, the warm-up included.
        warmup:
          type: number
          description: Seconds.
      required:
      - length
      - warmup
    Capacity:
      type: object
      properties:
        rate:
          type: number
          description: Good products a second that no design with these people and machines can sustain.
        limited_by:
          type: string
          description: '`station`, which may be a feeder, `crew` or `team`.'
        station:
          type:
          - string
          - 'null'
          description: The station's name.
        team:
          type: string
          description: The team's name, where a team limits it.
      required:
      - limited_by
      - rate
      - station
    Bottleneck:
      type: object
      properties:
        kind:
          type: string
          description: What would gain most if improved. One of `station`, `crew`, `pallets`, `team`; more may come.
        ties:
          type: array
          description: 'Those that cannot be told from it: stations, teams, `the crew`, `the pallets`.'
          items:
            type: string
        station:
          type: string
          description: The station that would gain most, whatever the `kind`.
        team:
          type: string
          description: The team's name, where `kind` is `team`.
        index:
          type: integer
          description: That station's place, from 0.
          format: int64
        cause:
          type: string
          description: What to improve. One of `cycle`, `stops`, `crew`, `too_few_pallets`, `too_many_pallets`,
            `buffers`, `changeovers`, `rework`, `team`; more may come.
        explanation:
          type: string
          description: The same in a sentence.
      required:
      - cause
      - explanation
      - index
      - kind
      - station
      - ties
    Span:
      type: object
      properties:
        state:
          type: string
          description: What the station is doing. One of `moving`, `working`, `waiting`, `clearing`, `blocked`,
            `starved`, `changeover`, `waiting_for_worker`, `waiting_for_parts`; more may come.
        start:
          type: number
          description: Seconds.
        end:
          type: number
          description: Seconds. A pallet leaves at the end of its last span.
        pallet:
          type:
          - integer
          - 'null'
          description: Its number, from 0; null with none. Open lines and feeders number their parts.
          format: int64
        machine:
          type: integer
          description: Its place in the station, from 0.
          format: int64
        product:
          type:
          - integer
          - 'null'
          description: Its place in `line.products`, or 0; null with no assembly.
          format: int64
      required:
      - end
      - machine
      - pallet
      - product
      - start
      - state
    Arrival:
      type: object
      properties:
        pallet:
          type: integer
          description: Its number.
          format: int64
        time:
          type: number
          description: 'Seconds: when it set off for this station''s buffer.'
        origin:
          type:
          - integer
          - 'null'
          description: The station that it left, from 0; null for a new part.
          format: int64
      required:
      - origin
      - pallet
      - time
    Stay:
      type: object
      properties:
        start:
          type: number
          description: 'Seconds: when it left the feeder, which may be before the trace''s start.'
        end:
          type: number
          description: 'Seconds: when it was taken, or else the trace''s end.'
      required:
      - end
      - start
    StationTrace:
      type: object
      properties:
        pallets:
          type: array
          description: In the station and its buffer at the start, foremost first. A feeder has none.
          items:
            type: integer
            format: int64
        spans:
          type: array
          description: By machine, each in order and without gaps.
          items:
            $ref: '#/components/schemas/Span'
        arrivals:
          type: array
          description: In order, after the start.
          items:
            $ref: '#/components/schemas/Arrival'
        stored:
          type: array
          description: Each part in a feeder's buffer.
          items:
            $ref: '#/components/schemas/Stay'
      required:
      - arrivals
      - pallets
      - spans
    WorkerSpan:
      type: object
      properties:
        state:
          type: string
          description: On the way to a machine, or at its cycle or stop. One of `walking`, `working`; more may come.
        start:
          type: number
          description: Seconds.
        end:
          type: number
          description: Seconds.
        worker:
          type: integer
          description: The person's place in the team, from 0.
          format: int64
        station:
          type: integer
          description: Its place in the line, from 0.
          format: int64
        machine:
          type: integer
          description: Its place in the station, from 0.
          format: int64
      required:
      - end
      - machine
      - start
      - state
      - station
      - worker
    TeamTrace:
      type: object
      properties:
        name:
          type: string
          description: The team's name.
        spans:
          type: array
          description: By person, each in order. Free time has none.
          items:
            $ref: '#/components/schemas/WorkerSpan'
      required:
      - name
      - spans
    Trace:
      type: object
      properties:
        start:
          type: number
          description: Seconds.
        end:
          type: number
          description: Seconds.
        lot:
          type: integer
          description: The products in each piece that moves, if more than 1.
          format: int64
        stations:
          type: array
          description: In the line's order.
          items:
            $ref: '#/components/schemas/StationTrace'
        teams:
          type: array
          description: As in `line.teams`, and then `operators` if they are a station's `worker`. Only on a line
            with feeders or teams.
          items:
            $ref: '#/components/schemas/TeamTrace'
      required:
      - end
      - start
      - stations
    StationShares:
      type: object
      properties:
        name:
          type: string
          description: The station's name.
        moving:
          type: number
          description: The share of its machines' time that a pallet is moving in. All its shares sum to 1.
        working:
          type: number
          description: The share spent on cycles.
        waiting:
          type: number
          description: The share spent stopped, waiting for whoever clears its stops.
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
          description: Calls to clear a stop in the measured part of a replication, on average.
        changeover:
          type: number
          description: The share spent changing between products.
        waiting_for_worker:
          type: number
          description: The share spent with a piece, until a worker has come. Only on a line with feeders or teams.
        waiting_for_parts:
          type: number
          description: The share spent without a whole set of feeders' parts, and not starved. Only on a line with
            feeders or teams.
        machines:
          type: integer
          description: How many it has.
          format: int64
        scrapped:
          type: number
          description: Cycles that ended in scrap, counted like `stops`.
        reworked:
          type: number
          description: Cycles that ended in rework, counted like `stops`.
      required:
      - blocked
      - changeover
      - clearing
      - machines
      - moving
      - name
      - reworked
      - scrapped
      - starved
      - stops
      - waiting
      - working
    BufferContent:
      type: object
      properties:
        station:
          type: string
          description: The station that it lies in front of, or the feeder that it follows.
        from:
          type:
          - string
          - 'null'
          description: The station before it; null at the start of an open line. Only on a line with feeders or
            teams.
        to:
          type: string
          description: The station after it. Only on a line with feeders or teams.
        spaces:
          type: integer
          description: Its size.
          format: int64
        mean_content:
          type: number
          description: Pallets or parts in it on average, moving or queued.
      required:
      - mean_content
      - spaces
      - station
    TeamLoad:
      type: object
      properties:
        name:
          type: string
          description: The team's name.
        size:
          type: integer
          description: People.
          format: int64
        utilisation:
          type: number
          description: The share of their time spent at cycles, at stops and walking.
        walking:
          type: number
          description: The share of their time spent walking.
      required:
      - name
      - size
      - utilisation
      - walking
    Simulation:
      type: object
      properties:
        doubt_by_input:
          type: array
          description: With `uncertainty` and 4 replications an input; largest first.
          items:
            $ref: '#/components/schemas/Doubt'
        rate_percentiles:
          description: With `uncertainty`.
          $ref: '#/components/schemas/RatePercentiles'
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
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/DesignEcho'
        bottleneck:
          description: What limits this design.
          $ref: '#/components/schemas/Bottleneck'
        trace:
          description: When asked for.
          $ref: '#/components/schemas/Trace'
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
        teams:
          type: array
          description: As in `line.teams`. Only on a line with feeders or teams.
          items:
            $ref: '#/components/schemas/TeamLoad'
        crew_utilisation:
          type: number
          description: The share of time that a technician is busy.
        lap_time:
          type:
          - number
          - 'null'
          description: Mean seconds for a pallet to go round; null on an open line, or with no products.
        line_yield:
          type:
          - number
          - 'null'
          description: Good products over those and scrap; null with neither.
        scrap_rate:
          type: number
          description: Assemblies scrapped a second. Feeders' scrap is only in `stations`.
      required:
      - all_notes
      - bottleneck
      - buffers
      - capacity
      - crew_utilisation
      - design
      - engine
      - lap_time
      - line
      - line_yield
      - model_version
      - production_rate
      - replications
      - run
      - scrap_rate
      - stations
      - suggested_run
      - warnings
      - work_per_product
    Costs:
      type: object
      properties:
        required_rate:
          type: number
          description: Products a second.
          minimum: 0
          maximum: 1000000.0
        penalty_per_unit:
          type:
          - number
          - 'null'
          description: The cost of each product short of the required rate. This or one of the next two must be
            given. By default 0.
          minimum: 0
          maximum: 1000000000000.0
        penalty_per_day_late:
          type:
          - number
          - 'null'
          description: For each working day by which the year's order is finished late. By default 0.
          minimum: 0
          maximum: 1000000000000.0
        overtime_per_hour:
          type:
          - number
          - 'null'
          description: For each hour that it takes to make up the shortfall. By default 0.
          minimum: 0
          maximum: 1000000000000.0
        pallet:
          type:
          - number
          - 'null'
          description: The price of a pallet. By default 500.
          minimum: 0
          maximum: 1000000000000.0
        floor_space:
          type:
          - number
          - 'null'
          description: The yearly cost of one position's floor space. By default 1,500.
          minimum: 0
          maximum: 1000000000000.0
        conveyor:
          type:
          - number
          - 'null'
          description: The price of one position of conveyor. By default 15,000.
          minimum: 0
          maximum: 1000000000000.0
        operator:
          type:
          - number
          - 'null'
          default: 0.0
          description: The yearly cost of a technician.
          minimum: 0
          maximum: 1000000000000.0
        assembly_value:
          type:
          - number
          - 'null'
          description: The value of the product on one pallet. By default 100.
          minimum: 0
          maximum: 1000000000000.0
        holding_rate:
          type:
          - number
          - 'null'
          default: 0.1
          description: The yearly cost of holding stock, as a fraction of its value.
          minimum: 0
          maximum: 1
        interest_rate:
          type:
          - number
          - 'null'
          default: 0.1
          description: 'A yearly fraction: 0.1 is 10%.'
          minimum: 0
          maximum: 1
        life_years:
          type:
          - number
          - 'null'
          default: 10.0
          description: Years over which purchases are paid off.
          minimum: 0.01
          maximum: 1000
        capital_recovery_factor:
          type:
          - number
          - 'null'
          description: Replaces `interest_rate` and `life_years`.
          minimum: 0
          maximum: 200
        hours_per_year:
          type:
          - number
          - 'null'
          description: 'Production hours: the product of the next three, if any is given. Breaks come off them,
            unless they already are what the shifts leave after breaks, as in an echo. By default 2,080.'
          minimum: 0.001
          maximum: 8784
        hours_per_shift:
          type:
          - number
          - 'null'
          description: Its length, with `breaks_per_shift`. By default 8.
          minimum: 0.001
          maximum: 24
        shifts_per_day:
          type:
          - integer
          - 'null'
          description: With only `hours_per_year`, it follows from that. By default 1.
          minimum: 1
          maximum: 24
        days_per_year:
          type:
          - number
          - 'null'
          description: Working days. Likewise. By default 260.
          minimum: 0.0001
          maximum: 366
        breaks_per_shift:
          type:
          - number
          - 'null'
          description: Seconds for which the whole line rests. They come off every sum of hours.
          minimum: 0
          maximum: 86400
        budget:
          type:
          - number
          - 'null'
          description: 'The most that a design''s `investment` may be. None is refused for it: see `within_budget`.'
          minimum: 0
          maximum: 1000000000000.0
        floor:
          description: 'The floor covered: the thesis''s regression for a loop, or `floor_space` for each position,
            which is an open line''s default. Feeders'' floor is always `linear`.'
          anyOf:
          - type: string
            enum:
            - loop
            - linear
          - type: 'null'
        currency:
          type:
          - string
          - 'null'
          description: A code or a sign, for display.
          maxLength: 8
        owned:
          description: A design that is already paid for. Pallets, upgrades, each buffer and each station's machines
            are priced at the larger of this and the design, so taking away earns nothing.
          anyOf:
          - $ref: '#/components/schemas/Design'
          - type: 'null'
      required:
      - required_rate
      additionalProperties: false
    CostRequest:
      type: object
      properties:
        lot:
          type:
          - integer
          - 'null'
          default: 1
          description: Move up to this many products as one, for a faster estimate of the rate. No more than a design's
            `largest_lot` in `/describe` are. Prices are those of the true design.
          minimum: 1
          maximum: 1000
        rate_records:
          type:
          - array
          - 'null'
          description: For each design, what `/records` gave with `rates_only`. Nothing is then simulated.
          minItems: 1
          maxItems: 100
          items:
            type: array
            description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
            minItems: 1
            maxItems: 10000
            items:
              type: array
              items:
                type: integer
                format: int64
        costs:
          description: Amounts are in any one currency.
          $ref: '#/components/schemas/Costs'
        production_rate:
          type:
          - number
          - 'null'
          description: Products a second. When given, nothing is simulated.
          minimum: 0
          maximum: 1000000.0
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        records:
          type:
          - array
          - 'null'
          description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
          minItems: 1
          maxItems: 10000
          items:
            type: array
            items:
              type: integer
              format: int64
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
          description: The floor that the line and its feeders cover.
        conveyor:
          type: number
          description: Paying off the conveyor.
        holding:
          type: number
          description: Holding the work in process, feeders' parts included.
        penalty:
          type: number
          description: Products short of the required rate.
        machines:
          type: number
          description: Paying off the machines; only when one has a price.
        operators:
          type: number
          description: The crew; only when `costs.operator` is above 0.
        teams:
          type: number
          description: The teams' people; only when a team has a `cost`.
        upgrades:
          type: number
          description: Paying off the upgrades, and their yearly costs; only when the line lists one with either.
        scrap:
          type: number
          description: 'Pieces scrapped for the products made: the lesser of the rate and the required rate, or
            all that is required if overtime or days late have a price. Only when a station has a `scrap_cost`.'
      required:
      - conveyor
      - floor_space
      - holding
      - pallets
      - penalty
      - total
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
    TotalsAlone:
      type: object
      properties:
        margin:
          type: number
          description: The annual cost with only `penalty_per_unit` for the shortfall.
        overtime:
          type: number
          description: With only `overtime_per_hour` and `penalty_per_day_late`.
      required:
      - margin
      - overtime
    Cost:
      type: object
      properties:
        doubt_by_input:
          type: array
          description: With `uncertainty` and 4 replications an input; largest first.
          items:
            $ref: '#/components/schemas/Doubt'
        rate_percentiles:
          description: With `uncertainty`.
          $ref: '#/components/schemas/RatePercentiles'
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
          description: At the estimated rate, or the mean over samples of the stop data.
          $ref: '#/components/schemas/CostTerms'
        cost_interval:
          description: Of the total.
          $ref: '#/components/schemas/Bounds'
        total_alone:
          description: Where the shortfall is charged both as lost and as made up.
          $ref: '#/components/schemas/TotalsAlone'
        investment:
          type: number
          description: The price of what it adds to `costs.owned`, or else its purchase price.
        within_budget:
          type: boolean
          description: 'With `costs.budget`: whether that covers it.'
        chance_rate_met:
          type: number
          description: 'With `uncertainty`: the share of the stop data''s samples that meet the rate.'
        confidence_rate_met:
          type:
          - number
          - 'null'
          description: 'From 0 to 1: how sure it is that the rate is met.'
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/DesignEcho'
        costs:
          description: As used.
          $ref: '#/components/schemas/CostsEcho'
      required:
      - all_notes
      - capacity
      - confidence_rate_met
      - cost
      - cost_interval
      - costs
      - design
      - engine
      - feasible
      - investment
      - line
      - model_version
      - production_rate
      - replications
      - run
      - suggested_run
      - warnings
      - work_per_product
    CostBatchRequest:
      type: object
      properties:
        lot:
          type:
          - integer
          - 'null'
          default: 1
          description: Move up to this many products as one, for a faster estimate of the rate. No more than a design's
            `largest_lot` in `/describe` are. Prices are those of the true design.
          minimum: 1
          maximum: 1000
        rate_records:
          type:
          - array
          - 'null'
          description: For each design, what `/records` gave with `rates_only`. Nothing is then simulated.
          minItems: 1
          maxItems: 100
          items:
            type: array
            description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
            minItems: 1
            maxItems: 10000
            items:
              type: array
              items:
                type: integer
                format: int64
        costs:
          description: Amounts are in any one currency.
          $ref: '#/components/schemas/Costs'
        production_rate:
          type:
          - number
          - 'null'
          description: Products a second. When given, nothing is simulated.
          minimum: 0
          maximum: 1000000.0
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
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
    PricedInBatch:
      type: object
      properties:
        rate_percentiles:
          description: With `uncertainty`.
          $ref: '#/components/schemas/RatePercentiles'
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
          description: At the estimated rate, or the mean over samples of the stop data.
          $ref: '#/components/schemas/CostTerms'
        cost_interval:
          description: Of the total.
          $ref: '#/components/schemas/Bounds'
        total_alone:
          description: Where the shortfall is charged both as lost and as made up.
          $ref: '#/components/schemas/TotalsAlone'
        investment:
          type: number
          description: The price of what it adds to `costs.owned`, or else its purchase price.
        within_budget:
          type: boolean
          description: 'With `costs.budget`: whether that covers it.'
        chance_rate_met:
          type: number
          description: 'With `uncertainty`: the share of the stop data''s samples that meet the rate.'
        confidence_rate_met:
          type:
          - number
          - 'null'
          description: 'From 0 to 1: how sure it is that the rate is met.'
        warnings:
          type: array
          description: All of this design's, if they differ from the whole answer's.
          items:
            type: string
        all_notes:
          type: array
          description: Its `warnings` as data.
          items:
            $ref: '#/components/schemas/Note'
      required:
      - confidence_rate_met
      - cost
      - cost_interval
      - feasible
      - investment
      - production_rate
      - replications
    CostBatch:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        costs:
          description: As used.
          $ref: '#/components/schemas/CostsEcho'
        results:
          type: array
          description: In the order of `designs`.
          items:
            $ref: '#/components/schemas/PricedInBatch'
      required:
      - all_notes
      - capacity
      - costs
      - engine
      - line
      - model_version
      - results
      - run
      - suggested_run
      - warnings
      - work_per_product
    RecordsRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        rates_only:
          type:
          - boolean
          - 'null'
          default: false
          description: Give only what a rate needs, for `rate_records`. That is quicker.
      required:
      - design
      - line
      additionalProperties: false
    RecordList:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/DesignEcho'
        records:
          type: array
          description: One a replication. Send them back unchanged.
          items:
            type: array
            items:
              type: integer
              format: int64
      required:
      - all_notes
      - capacity
      - design
      - engine
      - line
      - model_version
      - records
      - run
      - suggested_run
      - warnings
      - work_per_product
    DescribeRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: To check a design too.
          anyOf:
          - $ref: '#/components/schemas/Design'
          - type: 'null'
        costs:
          description: To check the costs too.
          anyOf:
          - $ref: '#/components/schemas/Costs'
          - type: 'null'
      required:
      - line
      additionalProperties: false
    UnitPrices:
      type: object
      properties:
        pallets:
          type: array
          description: 'One number: of a pallet.'
          items:
            type: number
        spaces:
          type: array
          description: Of a space in each buffer.
          items:
            type: number
        machines:
          type: array
          description: Of a machine at each station, with its position.
          items:
            type: number
        upgrades:
          type: array
          description: Of each of `line.upgrades`.
          items:
            type: number
      required:
      - machines
      - pallets
      - spaces
      - upgrades
    PreciseRun:
      type: object
      properties:
        length:
          type: number
          description: Seconds, the warm-up included.
        warmup:
          type: number
          description: Seconds.
        replications:
          type: integer
          description: 10, or with `uncertainty` enough samples for every figure.
          format: int64
      required:
      - length
      - replications
      - warmup
    StationDescription:
      type: object
      properties:
        name:
          type: string
          description: The station's name.
        on_main_line:
          type: boolean
          description: False for a rework station or a feeder.
        next:
          type:
          - integer
          - 'null'
          description: Where a good part goes, from 0; null where it leaves the line, and for a feeder.
          format: int64
        repair:
          type:
          - integer
          - 'null'
          description: Where a part goes for rework; null if that is done in place.
          format: int64
        seconds_per_product:
          type: number
          description: The least machine time that a good product takes here.
        feeds:
          type:
          - integer
          - 'null'
          description: The station that takes its parts, from 0; null if it is no feeder. Only on a line with feeders
            or teams.
          format: int64
      required:
      - name
      - next
      - on_main_line
      - repair
      - seconds_per_product
    TeamDescription:
      type: object
      properties:
        name:
          type: string
          description: The team's name.
        size:
          type: integer
          description: People, in the design if one is given.
          format: int64
        seconds_per_product:
          type: number
          description: The least time of its people that a good product takes. Walking is left out.
      required:
      - name
      - seconds_per_product
      - size
    Description:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        unit_prices:
          description: With `costs`. An `investment` is these times the counts beyond `costs.owned`.
          $ref: '#/components/schemas/UnitPrices'
        line_run:
          description: As `suggested_run`, leaving out the buffers and pallets.
          $ref: '#/components/schemas/SuggestedRun'
        precise_run:
          description: As `suggested_run`, but for the rate to about 1%.
          $ref: '#/components/schemas/PreciseRun'
        design:
          description: As sent.
          $ref: '#/components/schemas/DesignEcho'
        costs:
          description: With the defaults filled in.
          $ref: '#/components/schemas/CostsEcho'
        reason:
          type:
          - string
          - 'null'
          description: Why the design cannot run; null if it can, or none is given.
        is_plain:
          type: boolean
          description: Whether the line, with the design's machines, uses only what the fastest kernels can do.
        is_uncertain:
          type: boolean
          description: Whether each replication runs on another sample of the stop data.
        line_yield:
          type: number
          description: The share of the parts started that end as good products.
        stations:
          type: array
          description: In the line's order.
          items:
            $ref: '#/components/schemas/StationDescription'
        teams:
          type: array
          description: As in `line.teams`. Only on a line with feeders or teams.
          items:
            $ref: '#/components/schemas/TeamDescription'
        largest_lot:
          type: integer
          description: The largest `lot` that suits the line. It is 1 unless that is fast.
          format: int64
      required:
      - all_notes
      - capacity
      - engine
      - is_plain
      - is_uncertain
      - largest_lot
      - line
      - line_run
      - line_yield
      - model_version
      - precise_run
      - reason
      - run
      - stations
      - suggested_run
      - warnings
      - work_per_product
    DiagnoseRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        batches:
          type:
          - integer
          - 'null'
          default: 100
          description: Batches in each replication. `run.length` and `run.warmup` are not used.
          minimum: 100
          maximum: 2000
        batch_length:
          type:
          - number
          - 'null'
          description: 'Seconds: the first to try. By default it suits the line.'
          minimum: 1.0e-05
          maximum: 4000000000.0
        grow:
          type:
          - boolean
          - 'null'
          default: true
          description: Double the batch until the batches are independent, or the work limit is met.
        precision:
          type:
          - number
          - 'null'
          default: 0.01
          description: The wanted half-width of the 95% interval, as a fraction of the rate.
          minimum: 1.0e-06
          maximum: 1
      required:
      - design
      - line
      additionalProperties: false
    IndependenceTest:
      type: object
      properties:
        batch_length:
          type: number
          description: Seconds.
        ratios:
          type: array
          description: Von Neumann's q by replication; null if level.
          items:
            type:
            - number
            - 'null'
        rejected:
          type: integer
          description: Ratios outside the acceptance interval.
          format: int64
        independent:
          type: boolean
          description: True when no more were rejected than chance explains.
      required:
      - batch_length
      - independent
      - ratios
      - rejected
    CumulativeAverages:
      type: object
      properties:
        deleted:
          type: integer
          description: Batches left out at the start.
          format: int64
        values:
          type: array
          description: The mean rate so far, at each later batch.
          items:
            type: number
      required:
      - deleted
      - values
    RecommendedRun:
      type: object
      properties:
        length:
          type: number
          description: Seconds, the warm-up included.
        warmup:
          type: number
          description: Seconds.
        replications:
          type: integer
          description: For the wanted precision.
          format: int64
      required:
      - length
      - replications
      - warmup
    Diagnosis:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/DesignEcho'
        batch_length:
          type: number
          description: 'Seconds: the last one tried.'
        independent:
          type: boolean
          description: Whether its batches passed.
        acceptance_interval:
          description: For von Neumann's q, at 95%.
          $ref: '#/components/schemas/Bounds'
        tests:
          type: array
          description: One for each batch length tried.
          items:
            $ref: '#/components/schemas/IndependenceTest'
        batch_means:
          type: array
          description: Each batch's rate, averaged over the replications.
          items:
            type: number
        cumulative_averages:
          type: array
          description: With 0 to 5 deletions.
          items:
            $ref: '#/components/schemas/CumulativeAverages'
        production_rate:
          description: Products a second, from the batches after `mser_warmup`.
          $ref: '#/components/schemas/Interval'
        mser_warmup:
          type: number
          description: Seconds that MSER-5 deletes.
        precision:
          type: number
          description: As used.
        recommended:
          description: A warm-up of at least one batch, then ten batches.
          $ref: '#/components/schemas/RecommendedRun'
      required:
      - acceptance_interval
      - all_notes
      - batch_length
      - batch_means
      - capacity
      - cumulative_averages
      - design
      - engine
      - independent
      - line
      - model_version
      - mser_warmup
      - precision
      - production_rate
      - recommended
      - run
      - suggested_run
      - tests
      - warnings
      - work_per_product
    CompareRequest:
      type: object
      properties:
        lot:
          type:
          - integer
          - 'null'
          default: 1
          description: Move up to this many products as one, for a faster estimate of the rate. No more than a design's
            `largest_lot` in `/describe` are. Prices are those of the true design.
          minimum: 1
          maximum: 1000
        rate_records:
          type:
          - array
          - 'null'
          description: For each design, what `/records` gave with `rates_only`. Nothing is then simulated.
          minItems: 1
          maxItems: 100
          items:
            type: array
            description: Each replication's record from `/records`. They are summarised, and nothing is simulated.
            minItems: 1
            maxItems: 10000
            items:
              type: array
              items:
                type: integer
                format: int64
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        designs:
          type: array
          description: Each is compared with the first.
          minItems: 2
          maxItems: 1000000
          items:
            $ref: '#/components/schemas/Design'
        lines:
          type:
          - array
          - 'null'
          description: 'To compare changes to the line itself: one for each design, or null where it runs on `line`.'
          minItems: 2
          maxItems: 100
          items:
            anyOf:
            - $ref: '#/components/schemas/Line'
            - type: 'null'
        costs:
          description: Give them to compare costs too.
          anyOf:
          - $ref: '#/components/schemas/Costs'
          - type: 'null'
      required:
      - designs
      - line
      additionalProperties: false
    Compared:
      type: object
      properties:
        rate_percentiles:
          description: With `uncertainty`.
          $ref: '#/components/schemas/RatePercentiles'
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
          description: 'Always true: an infeasible design is refused.'
        rate_difference:
          description: This design's rate minus the first's.
          $ref: '#/components/schemas/Interval'
        cost_difference:
          description: Its annual cost minus the first's.
          $ref: '#/components/schemas/Interval'
        worth:
          description: The first's `penalty` and `scrap` minus its own.
          $ref: '#/components/schemas/Interval'
        worth_if_needed:
          description: The same, if the demand rose to take the faster one's rate.
          $ref: '#/components/schemas/Interval'
        break_even_price:
          description: The purchase that a lower annual cost would just pay off.
          $ref: '#/components/schemas/Interval'
        cost:
          description: As in `/cost`.
          $ref: '#/components/schemas/CostTerms'
        cost_interval:
          description: As in `/cost`.
          $ref: '#/components/schemas/Bounds'
        total_alone:
          description: As in `/cost`.
          $ref: '#/components/schemas/TotalsAlone'
        investment:
          type: number
          description: As in `/cost`.
        within_budget:
          type: boolean
          description: As in `/cost`.
        chance_rate_met:
          type: number
          description: As in `/cost`.
        confidence_rate_met:
          type: number
          description: As in `/cost`.
      required:
      - feasible
      - production_rate
      - rate_difference
      - replications
    Comparison:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        costs:
          description: As used.
          $ref: '#/components/schemas/CostsEcho'
        results:
          type: array
          description: In the order of `designs`.
          items:
            $ref: '#/components/schemas/Compared'
      required:
      - all_notes
      - capacity
      - engine
      - line
      - model_version
      - results
      - run
      - suggested_run
      - warnings
      - work_per_product
    Sample:
      type: object
      properties:
        mean:
          type: number
          description: Products a second.
          minimum: 0
          maximum: 1000000.0
        sd:
          type: number
          description: The standard deviation of the replications.
          minimum: 0
          maximum: 1000000.0
        replications:
          type: integer
          description: How many there were.
          minimum: 2
          maximum: 1000000
      required:
      - mean
      - replications
      - sd
      additionalProperties: false
    ComparePublishedRequest:
      type: object
      properties:
        sample:
          description: Ours.
          $ref: '#/components/schemas/Sample'
        published:
          description: Theirs.
          $ref: '#/components/schemas/Sample'
      required:
      - published
      - sample
      additionalProperties: false
    PublishedComparison:
      type: object
      properties:
        model_version:
          type: string
          description: Of the service.
        sample:
          description: As sent.
          $ref: '#/components/schemas/SampleEcho'
        published:
          description: As sent.
          $ref: '#/components/schemas/SampleEcho'
        f_statistic:
          type:
          - number
          - 'null'
          description: The larger variance over the smaller; null if that is 0.
        f_critical:
          type: number
          description: Above this the variances differ, at 95%.
        method:
          type: string
          description: '`pooled` for equal variances, or else `welch`.'
        degrees_of_freedom:
          type: number
          description: Of the interval.
        difference:
          description: Our mean minus the published one.
          $ref: '#/components/schemas/Interval'
      required:
      - degrees_of_freedom
      - difference
      - f_critical
      - f_statistic
      - method
      - model_version
      - published
      - sample
    MeasuredAlone:
      type: object
      properties:
        margin:
          type: number
          description: As `/cost` gave it.
          minimum: 0
          maximum: 1.0e+40
        overtime:
          type: number
          description: Likewise.
          minimum: 0
          maximum: 1.0e+40
      required:
      - margin
      - overtime
      additionalProperties: false
    MeasuredTotal:
      type: object
      properties:
        mean:
          type: number
          description: '`cost.total` of `/cost`.'
          minimum: 0
          maximum: 1.0e+40
        low:
          type:
          - number
          - 'null'
          description: Of its `cost_interval`, if it has one.
          minimum: 0
          maximum: 1.0e+40
        high:
          type:
          - number
          - 'null'
          description: Likewise.
          minimum: 0
          maximum: 1.0e+40
        alone:
          description: Its `total_alone`, for `each_alone`.
          anyOf:
          - $ref: '#/components/schemas/MeasuredAlone'
          - type: 'null'
      required:
      - mean
      additionalProperties: false
    CaseRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        costs:
          description: Prices that are left out count as resting on defaults.
          $ref: '#/components/schemas/Costs'
        present:
          description: Today's design. By default, `costs.owned`.
          anyOf:
          - $ref: '#/components/schemas/Design'
          - type: 'null'
        total:
          description: The design's annual cost, if known. Or else `run` measures it.
          anyOf:
          - $ref: '#/components/schemas/MeasuredTotal'
          - type: 'null'
        present_total:
          description: Likewise for the present design.
          anyOf:
          - $ref: '#/components/schemas/MeasuredTotal'
          - type: 'null'
        weeks:
          type:
          - integer
          - 'null'
          default: 256
          description: The most to simulate for the output, always on the compiled engine. Fewer are, once the share
            that falls short is known to six points.
          minimum: 0
          maximum: 1024
      required:
      - costs
      - design
      - line
      additionalProperties: false
    Histogram:
      type: object
      properties:
        first:
          type: integer
          description: The least that a period made, where the first bar starts.
          format: int64
        width:
          type: integer
          description: Of a bar, in products.
          format: int64
        counts:
          type: array
          description: The periods in each bar.
          items:
            type: integer
            format: int64
      required:
      - counts
      - first
      - width
    Output:
      type: object
      properties:
        hours:
          type: number
          description: Of one period.
        periods:
          type: integer
          description: How many were simulated.
          format: int64
        required:
          type: number
          description: Products in a period, at the required rate.
        mean:
          type: number
          description: Products made in a period.
        percentiles:
          type: object
          description: p5, p25, p50, p75 and p95.
          additionalProperties:
            type: number
        share_short:
          description: Of periods that miss a whole product or more.
          $ref: '#/components/schemas/Interval'
        histogram:
          description: Of the products made.
          $ref: '#/components/schemas/Histogram'
      required:
      - histogram
      - hours
      - mean
      - percentiles
      - periods
      - required
      - share_short
    Outputs:
      type: object
      properties:
        by_shift:
          description: Null if that is too much work, or `weeks` is 0.
          anyOf:
          - $ref: '#/components/schemas/Output'
          - type: 'null'
        by_week:
          description: Likewise.
          anyOf:
          - $ref: '#/components/schemas/Output'
          - type: 'null'
      required:
      - by_shift
      - by_week
    Change:
      type: object
      properties:
        item:
          type: string
          description: '`pallets`, `operators`, `teams`, `spaces`, `machines` or `upgrades`.'
        station:
          type:
          - string
          - 'null'
          description: Whose spaces, machines or upgrade.
        team:
          type: string
          description: Whose size, where `item` is `teams`.
        upgrade:
          type: string
          description: Its name, where `item` is `upgrades`. Fitted is 1.
        present:
          type: integer
          description: How many there are.
          format: int64
        proposed:
          type: integer
          description: How many the design has.
          format: int64
        price:
          type: number
          description: Of those added and not in `costs.owned`. A machine's includes its position of conveyor.
      required:
      - item
      - present
      - price
      - proposed
      - station
    PaybackRange:
      type: object
      properties:
        low:
          type:
          - number
          - 'null'
          description: Years, at the top of the saving's interval; null for never.
        high:
          type:
          - number
          - 'null'
          description: At its bottom.
      required:
      - high
      - low
    Returns:
      type: object
      properties:
        yearly_saving:
          type: number
          description: As the case's, with this price of the shortfall alone.
        payback_years:
          type:
          - number
          - 'null'
          description: Likewise.
        npv:
          type:
          - number
          - 'null'
          description: Likewise.
        irr:
          type:
          - number
          - 'null'
          description: Likewise.
      required:
      - irr
      - npv
      - payback_years
      - yearly_saving
    EachAlone:
      type: object
      properties:
        margin:
          description: With only `penalty_per_unit`.
          $ref: '#/components/schemas/Returns'
        overtime:
          description: With only `overtime_per_hour` and `penalty_per_day_late`.
          $ref: '#/components/schemas/Returns'
      required:
      - margin
      - overtime
    Case:
      type: object
      properties:
        warnings:
          type: array
          description: Why the figures may not be trusted.
          items:
            type: string
        all_notes:
          type: array
          description: The `warnings` as data, in the same order.
          items:
            $ref: '#/components/schemas/Note'
        suggested_run:
          description: The least that suits the line and any one `design`; `/diagnose` measures it.
          $ref: '#/components/schemas/SuggestedRun'
        work_per_product:
          type: number
          description: What a product of this line counts against `work_compiled`.
        engine:
          type: string
          description: The engine asked for.
        model_version:
          type: string
          description: Answers of different versions must not be compared.
        line:
          description: As used, with the defaults filled in.
          $ref: '#/components/schemas/LineEcho'
        run:
          description: As used.
          $ref: '#/components/schemas/RunEcho'
        capacity:
          description: An upper bound on the rate.
          $ref: '#/components/schemas/Capacity'
        design:
          description: As used.
          $ref: '#/components/schemas/DesignEcho'
        costs:
          description: As used.
          $ref: '#/components/schemas/CostsEcho'
        purchase_price:
          type: number
          description: Of all the design's pallets, positions, machines and upgrades.
        share_on_defaults:
          type: number
          description: 'Of the annual cost: the terms whose price was left out.'
        output:
          description: The design's.
          $ref: '#/components/schemas/Outputs'
        changes:
          type: array
          description: From the present design; empty without one.
          items:
            $ref: '#/components/schemas/Change'
        investment:
          type:
          - number
          - 'null'
          description: The sum of the prices in `changes`. Null with no present design.
        yearly_saving:
          description: In the annual cost without the paying off of purchases, if the present design runs.
          anyOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        payback_years:
          type:
          - number
          - 'null'
          description: The one over the other; null where nothing is saved.
        payback_range:
          description: Null where `yearly_saving` is.
          anyOf:
          - $ref: '#/components/schemas/PaybackRange'
          - type: 'null'
        capital_charge:
          type:
          - number
          - 'null'
          description: How much more is paid off a year. The annual cost falls by the saving less this.
        cash_flow:
          type:
          - array
          - 'null'
          description: Minus the investment, then the saving of each of `life_years`.
          items:
            type: number
        discount_rate:
          type:
          - number
          - 'null'
          description: '`interest_rate`, or the one that a given `capital_recovery_factor` implies.'
        npv:
          type:
          - number
          - 'null'
          description: The net present value of `cash_flow` at that rate.
        irr:
          type:
          - number
          - 'null'
          description: The rate at which that is 0; null unless something is invested and saved.
        each_alone:
          description: Where the shortfall is charged both as lost and as made up; or else null.
          anyOf:
          - $ref: '#/components/schemas/EachAlone'
          - type: 'null'
        present_output:
          description: The present design's, if it runs.
          anyOf:
          - $ref: '#/components/schemas/Outputs'
          - type: 'null'
      required:
      - all_notes
      - capacity
      - capital_charge
      - cash_flow
      - changes
      - costs
      - design
      - discount_rate
      - each_alone
      - engine
      - investment
      - irr
      - line
      - model_version
      - npv
      - output
      - payback_range
      - payback_years
      - present_output
      - purchase_price
      - run
      - share_on_defaults
      - suggested_run
      - warnings
      - work_per_product
      - yearly_saving
    PaybackRequest:
      type: object
      properties:
        line:
          description: The stations and their conveyor.
          $ref: '#/components/schemas/Line'
        run:
          description: How long and how often to simulate.
          anyOf:
          - $ref: '#/components/schemas/Run'
          - type: 'null'
        engine:
          default: salabim
          description: Both give identical results; `compiled` is far faster.
          anyOf:
          - type: string
            enum:
            - salabim
            - compiled
          - type: 'null'
        design:
          description: The buffers and pallets to try.
          $ref: '#/components/schemas/Design'
        costs:
          description: Amounts are in any one currency.
          $ref: '#/components/schemas/Costs'
        present:
          description: Today's design.
          $ref: '#/components/schemas/Design'
        rates:
          type: array
          description: 'The design''s rate in each sample of the stop data: `adjusted_replications` of `/cost`.'
          minItems: 1
          maxItems: 10000
          items:
            type: number
            description: Products a second.
            minimum: 0
            maximum: 1000000.0
        present_rates:
          type: array
          description: The present design's, on the same run.
          minItems: 1
          maxItems: 10000
          items:
            type: number
            description: Products a second.
            minimum: 0
            maximum: 1000000.0
      required:
      - costs
      - design
      - line
      - present
      - present_rates
      - rates
      additionalProperties: false
    PaybackOdds:
      type: object
      properties:
        low:
          type:
          - number
          - 'null'
          description: Years, which 1 sample in 20 beats; null for never.
        median:
          type:
          - number
          - 'null'
          description: Half of the samples take longer.
        high:
          type:
          - number
          - 'null'
          description: 1 sample in 20 takes longer.
        chance_never:
          type: number
          description: The share of the samples that save nothing.
        chance_too_late:
          type: number
          description: The share that pay back, but only after `life_years`.
        model_version:
          type: string
          description: Changes whenever the same request would give other numbers.
      required:
      - chance_never
      - chance_too_late
      - high
      - low
      - median
      - model_version
    Stops:
      type: object
      properties:
        durations:
          type: array
          description: Of the station's unplanned stops. For a long log, give like stops once, by their mean and
            count.
          minItems: 0
          maxItems: 10000
          items:
            type: number
            description: Seconds, without any wait for a technician.
            minimum: 0
            maximum: 10000000.0
        counts:
          type:
          - array
          - 'null'
          description: For each duration. By default 1.
          minItems: 0
          maxItems: 10000
          items:
            type: integer
            description: Stops.
            minimum: 1
            maximum: 1000000000
      required:
      - durations
      additionalProperties: false
    FitRequest:
      type: object
      properties:
        line:
          description: Its cycle times, scrap and rework give each station's work.
          $ref: '#/components/schemas/Line'
        made:
          type: number
          description: The good products made while the log ran.
          minimum: 1
          maximum: 1000000000000.0
        stops:
          type: array
          description: For each station, over all its machines.
          minItems: 2
          maxItems: 200
          items:
            $ref: '#/components/schemas/Stops'
        resolution:
          type:
          - number
          - 'null'
          default: 0.0
          description: 'Seconds: the tick of the log''s clock, if its durations lie on a grid.'
          minimum: 0
          maximum: 86400
      required:
      - line
      - made
      - stops
      additionalProperties: false
    StopKind:
      type: object
      properties:
        kind:
          type: string
          description: '`jam` or `breakdown`.'
        stops:
          type: number
          description: How many. A stop of middling length counts partly as each kind.
        mean:
          type: number
          description: Seconds.
        sd:
          type: number
          description: Seconds.
        fitted:
          type: array
          description: The stops that its distribution puts in each bar.
          items:
            type: number
      required:
      - fitted
      - kind
      - mean
      - sd
      - stops
    FittedStation:
      type: object
      properties:
        name:
          type: string
          description: The station's.
        stops:
          type: integer
          description: In the log.
          format: int64
        cycles:
          type: number
          description: That it worked while the log ran, over all its machines.
        basis:
          type: string
          description: '`log`; or with no stop logged, `given` (the line''s own stops stand) or `assumed` (one stop
            in such a log, as long as the line''s mean stop).'
        keys:
          type: object
          description: 'For the station in a line: its stops and their `uncertainty`.'
          additionalProperties: {}
        kinds:
          type: array
          description: One or two; none with no stop logged.
          items:
            $ref: '#/components/schemas/StopKind'
        edges:
          type: array
          description: Of the histogram's bars, in seconds.
          items:
            type: number
        observed:
          type: array
          description: The stops in each bar.
          items:
            type: integer
            format: int64
      required:
      - basis
      - cycles
      - edges
      - keys
      - kinds
      - name
      - observed
      - stops
    Fit:
      type: object
      properties:
        stations:
          type: array
          description: In the line's order.
          items:
            $ref: '#/components/schemas/FittedStation'
        least_time:
          type: number
          description: Seconds that the line needs for `made`, were there no stops.
        model_version:
          type: string
          description: The model's.
      required:
      - least_time
      - model_version
      - stations
    Health:
      type: object
      properties:
        status:
          type: string
          description: '`ok`.'
      required:
      - status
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
          format: int64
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
    CostsEcho:
      type: object
      properties:
        required_rate:
          type: number
          description: Products a second.
        penalty_per_unit:
          type: number
          description: The cost of each product short of the required rate. This or one of the next two must be
            given. By default 0.
        penalty_per_day_late:
          type: number
          description: For each working day by which the year's order is finished late. By default 0.
        overtime_per_hour:
          type: number
          description: For each hour that it takes to make up the shortfall. By default 0.
        pallet:
          type: number
          description: The price of a pallet. By default 500.
        floor_space:
          type: number
          description: The yearly cost of one position's floor space. By default 1,500.
        conveyor:
          type: number
          description: The price of one position of conveyor. By default 15,000.
        operator:
          type: number
          description: The yearly cost of a technician.
        assembly_value:
          type: number
          description: The value of the product on one pallet. By default 100.
        holding_rate:
          type: number
          description: The yearly cost of holding stock, as a fraction of its value.
        interest_rate:
          type: number
          description: 'A yearly fraction: 0.1 is 10%.'
        life_years:
          type: number
          description: Years over which purchases are paid off.
        capital_recovery_factor:
          type: number
          description: Replaces `interest_rate` and `life_years`.
        hours_per_year:
          type: number
          description: 'Production hours: the product of the next three, if any is given. Breaks come off them,
            unless they already are what the shifts leave after breaks, as in an echo. By default 2,080.'
        hours_per_shift:
          type: number
          description: Its length, with `breaks_per_shift`. By default 8.
        shifts_per_day:
          type: integer
          description: With only `hours_per_year`, it follows from that. By default 1.
        days_per_year:
          type: number
          description: Working days. Likewise. By default 260.
        breaks_per_shift:
          type: number
          description: Seconds for which the whole line rests. They come off every sum of hours.
        budget:
          type: number
          description: 'The most that a design''s `investment` may be. None is refused for it: see `within_budget`.'
        floor:
          type: string
          description: 'The floor covered: the thesis''s regression for a loop, or `floor_space` for each position,
            which is an open line''s default. Feeders'' floor is always `linear`.'
          enum:
          - loop
          - linear
        currency:
          type: string
          description: A code or a sign, for display.
        owned:
          description: A design that is already paid for. Pallets, upgrades, each buffer and each station's machines
            are priced at the larger of this and the design, so taking away earns nothing.
          $ref: '#/components/schemas/DesignEcho'
      required:
      - assembly_value
      - conveyor
      - days_per_year
      - floor_space
      - holding_rate
      - hours_per_shift
      - hours_per_year
      - interest_rate
      - life_years
      - operator
      - overtime_per_hour
      - pallet
      - penalty_per_day_late
      - penalty_per_unit
      - required_rate
      - shifts_per_day
    DesignEcho:
      type: object
      properties:
        buffers:
          type: array
          description: The spaces in front of each station, or after it if it is a feeder.
          items:
            type: integer
            description: Spaces.
        pallets:
          type: integer
          description: Pallets on the ring. An open line has none, and only it may.
        operators:
          type: integer
          description: Replaces the line's number of technicians.
        machines:
          type: array
          description: Replaces each station's.
          items:
            type: integer
            description: Machines.
        teams:
          type: object
          description: Replaces the sizes of the teams named.
          additionalProperties:
            type: integer
            description: People.
        upgrades:
          type: array
          description: Those of the line's that are fitted.
          items:
            type: string
            description: An upgrade's name.
      required:
      - buffers
      - pallets
    FactorsEcho:
      type: object
      properties:
        cycle_time:
          type: number
          description: A factor, for each product's too.
        manual_time:
          type: number
          description: A factor.
        move_time:
          type: number
          description: A factor of the station's, or else of the line's.
        clear_time:
          type: number
          description: A factor.
        repair_time:
          type: number
          description: A factor.
        changeover_time:
          type: number
          description: A factor.
        rework_time:
          type: number
          description: A factor.
        mtbf:
          type: number
          description: 'A factor: 2 halves the breakdowns.'
        jam_probability:
          type: number
          description: A factor.
        scrap_probability:
          type: number
          description: A factor.
        rework_probability:
          type: number
          description: A factor.
    LineEcho:
      type: object
      properties:
        stations:
          type: array
          description: In the order that pallets visit them.
          items:
            $ref: '#/components/schemas/StationEcho'
        move_time:
          type: number
          description: Seconds for a pallet to move one position.
        operators:
          type: integer
          description: Technicians, who clear stops.
        release:
          type: string
          description: Queued pallets move off together, or one after another.
          enum:
          - train
          - singulated
        layout:
          type: string
          description: Pallets circulate, or parts enter at one end and leave at the other.
          enum:
          - loop
          - open
        products:
          type: array
          description: By default there is one.
          items:
            $ref: '#/components/schemas/ProductEcho'
        teams:
          type: array
          description: People who work stations or clear stops. An echo adds those that only a `worker` names.
          items:
            $ref: '#/components/schemas/TeamEcho'
        upgrades:
          type: array
          description: Changes to stations that a design may fit. Two that change the same value are alternatives.
          items:
            $ref: '#/components/schemas/UpgradeEcho'
        rate_unit:
          type: string
          description: For display, as in warnings. Numbers are always a second.
          enum:
          - h
          - min
          - s
        uncertainty:
          type: number
          description: 'How far the stop data may be off, as a coefficient of variation: 0.2 is 20%. Each replication
            then runs on another sample of the stop data. By default 0.'
      required:
      - layout
      - move_time
      - operators
      - release
      - stations
    NewValuesEcho:
      type: object
      properties:
        cycle_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        cycle_times:
          type: object
          description: All of them. A station that has any needs them with a new `cycle_time`.
          additionalProperties:
            $ref: '#/components/schemas/TimeEcho'
        manual_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        move_time:
          type: number
          description: As a station's.
        clear_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        repair_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        changeover_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        rework_time:
          description: As a station's.
          $ref: '#/components/schemas/TimeEcho'
        mtbf:
          type: number
          description: As a station's.
        jam_probability:
          type: number
          description: As a station's.
        scrap_probability:
          type: number
          description: As a station's.
        rework_probability:
          type: number
          description: As a station's.
    ProductEcho:
      type: object
      properties:
        name:
          type: string
          description: As `cycle_times` names it.
        batch:
          type: integer
          description: How many are made in a row. The batches repeat, in order.
        share:
          type: number
          description: Or its weight in a random mix. The weights need not add up to 1.
      required:
      - name
    RunEcho:
      type: object
      properties:
        length:
          type: number
          description: Seconds, the warm-up included.
        warmup:
          type: number
          description: Seconds at the start that are not measured.
        replications:
          type: integer
          description: Independent runs. An interval needs at least 2.
        seed:
          type:
          - integer
          - string
          description: The same seed gives every design the same stops. It is below 2^63, and is echoed as it was
            sent. JavaScript rounds numbers above 2^53, so send such a seed as a string of digits.
          pattern: ^[0-9]{1,19}$
          format: int64
        first_replication:
          type: integer
          description: The number of the first replication, to continue a series.
        control_variate:
          type: boolean
          description: Correct the rate for the luck of the draws, for a narrower interval.
      required:
      - control_variate
      - first_replication
      - length
      - replications
      - seed
      - warmup
    SampleEcho:
      type: object
      properties:
        mean:
          type: number
          description: Products a second.
        sd:
          type: number
          description: The standard deviation of the replications.
        replications:
          type: integer
          description: How many there were.
      required:
      - mean
      - replications
      - sd
    StationEcho:
      type: object
      properties:
        name:
          type: string
          description: By default, `Station 1` and so on.
        cycle_time:
          description: The work on one pallet.
          $ref: '#/components/schemas/TimeEcho'
        jam_probability:
          type: number
          description: 'The chance that a cycle ends in a jam: 0.03 is 3%.'
        clear_time:
          description: How long a technician takes to clear a jam.
          $ref: '#/components/schemas/TimeEcho'
        mtbf:
          type: number
          description: Mean seconds of working time between breakdowns.
        repair_time:
          description: How long a technician takes to repair a breakdown.
          $ref: '#/components/schemas/TimeEcho'
        move_time:
          type: number
          description: Replaces the line's, for moving into this station.
        machines:
          type: integer
          description: Like machines side by side, which share the buffer. By default 1.
        machine_cost:
          type: number
          description: The price of one machine.
        max_machines:
          type: integer
          description: The most that a search may give it.
        scrap_probability:
          type: number
          description: The chance that a cycle ends in scrap.
        rework_probability:
          type: number
          description: The chance that it ends in rework.
        rework_time:
          description: For rework in place. By default, a cycle.
          $ref: '#/components/schemas/TimeEcho'
        rework_for:
          type: string
          description: Makes this a rework station, off the main line, for the station of that name.
        return_to:
          type: string
          description: 'Where a repaired pallet rejoins: the tester (the default), before it, or the next.'
        cycle_times:
          type: object
          description: Replaces `cycle_time` for the products named.
          additionalProperties:
            $ref: '#/components/schemas/TimeEcho'
        changeover_time:
          description: When a machine's last product was another.
          $ref: '#/components/schemas/TimeEcho'
        uncertainty:
          description: 'Replaces the line''s: one number, or apart for how often it stops and for how long.'
          oneOf:
          - type: number
          - type: object
            properties:
              stops:
                type: number
              duration:
                type: number
        feeds:
          type: string
          description: Makes this a feeder, off the main line, whose parts go to the station of that name.
        quantity:
          type: integer
          description: Of this feeder's parts, for each piece of the station it feeds. By default 1.
        worker:
          type: string
          description: The team that works each cycle. A name that `line.teams` lacks is a team of one.
        manual_time:
          description: How long the worker stays. By default, the whole cycle.
          $ref: '#/components/schemas/TimeEcho'
        cleared_by:
          type: string
          description: The team that clears its stops. By default `operators`, the technicians.
        space_cost:
          type: number
          description: The price of a space in its buffer, in place of `costs.conveyor`.
        scrap_cost:
          type: number
          description: The cost of each piece that it scraps.
      required:
      - cycle_time
      - jam_probability
    TeamEcho:
      type: object
      properties:
        name:
          type: string
          description: As a station's `worker` or `cleared_by` names it.
        size:
          type: integer
          description: People.
        walk_time:
          type: number
          description: Seconds to come from any other station.
        cost:
          type: number
          description: The yearly cost of one person.
        max_size:
          type: integer
          description: The most people that a search may give it.
      required:
      - cost
      - name
      - size
      - walk_time
    TimeEcho:
      description: 'Seconds: a number for a fixed time, or a distribution. Every parameter but `shape` is in seconds.
        Another distribution''s parameter is passed over if it is null.'
      examples:
      - 5
      - distribution: exponential
        mean: 36
      oneOf:
      - type: number
      - title: fixed (value) echo
        type: object
        properties:
          distribution:
            const: fixed
          value:
            type: number
        required:
        - distribution
        - value
      - title: exponential (mean) echo
        type: object
        properties:
          distribution:
            const: exponential
          mean:
            type: number
        required:
        - distribution
        - mean
      - title: geometric (mean) echo
        type: object
        properties:
          distribution:
            const: geometric
          mean:
            type: number
        required:
        - distribution
        - mean
      - title: uniform (low, high) echo
        type: object
        properties:
          distribution:
            const: uniform
          low:
            type: number
          high:
            type: number
        required:
        - distribution
        - low
        - high
      - title: triangular (low, mode, high) echo
        type: object
        properties:
          distribution:
            const: triangular
          low:
            type: number
          mode:
            type: number
          high:
            type: number
        required:
        - distribution
        - low
        - mode
        - high
      - title: normal (mean, sd) echo
        type: object
        properties:
          distribution:
            const: normal
          mean:
            type: number
          sd:
            type: number
        required:
        - distribution
        - mean
        - sd
      - title: lognormal (mean, sd) echo
        type: object
        properties:
          distribution:
            const: lognormal
          mean:
            type: number
          sd:
            type: number
        required:
        - distribution
        - mean
        - sd
      - title: gamma (mean, sd) echo
        type: object
        properties:
          distribution:
            const: gamma
          mean:
            type: number
          sd:
            type: number
        required:
        - distribution
        - mean
        - sd
      - title: gamma (shape, scale) echo
        type: object
        properties:
          distribution:
            const: gamma
          shape:
            type: number
          scale:
            type: number
        required:
        - distribution
        - shape
        - scale
      - title: gamma (shape, mean) echo
        type: object
        properties:
          distribution:
            const: gamma
          shape:
            type: number
          mean:
            type: number
        required:
        - distribution
        - shape
        - mean
      - title: weibull (mean, sd) echo
        type: object
        properties:
          distribution:
            const: weibull
          mean:
            type: number
          sd:
            type: number
        required:
        - distribution
        - mean
        - sd
      - title: weibull (shape, scale) echo
        type: object
        properties:
          distribution:
            const: weibull
          shape:
            type: number
          scale:
            type: number
        required:
        - distribution
        - shape
        - scale
      - title: weibull (shape, mean) echo
        type: object
        properties:
          distribution:
            const: weibull
          shape:
            type: number
          mean:
            type: number
        required:
        - distribution
        - shape
        - mean
      - title: empirical (values) echo
        type: object
        properties:
          distribution:
            const: empirical
          values:
            type: array
            items:
              type: number
        required:
        - distribution
        - values
    UpgradeEcho:
      type: object
      properties:
        name:
          type: string
          description: As a design's `upgrades` names it.
        station:
          type: string
          description: The station that it changes, with all its machines, added ones too.
        price:
          type: number
          description: Paid once, however many machines the station has.
        yearly_cost:
          type: number
          description: For each year that it is fitted.
        set:
          description: Values that replace the station's.
          $ref: '#/components/schemas/NewValuesEcho'
        scale:
          description: Multiplies its values. A time keeps its shape.
          $ref: '#/components/schemas/FactorsEcho'
      required:
      - name
      - price
      - station
      - yearly_cost
  securitySchemes:
    token:
      type: http
      scheme: bearer
