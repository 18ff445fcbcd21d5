# Six reactors, two heat stores and two solar fields: the tasks and units of the batch thesis's Case 2 (its Tables 8
# and 9). Its recipe cannot be recovered, so the one here is made up, with the same number of tasks and products.
format: 1
name: batch_plant_large
description: >-
  Three products from seven tasks, in a campaign of 8 h that stands for 3000 h a year. XXX stands for an unnamed currency.
currency: XXX  # currency units
time: {year: 2021, campaign: {length: 8 h, operating_hours: 3000 h}}
economics: {discount_rate: 0}
heat: {dt_min: 10 K, recovery: none}
solver: {gap: 0.1 %}

series:
  # Assumed: a clear day from 8:00 to 16:00.
  sun: {values: [350, 480, 580, 630, 630, 580, 480, 350], unit: W/m2, generated: true}

components:
  steam: {type: utility, kind: hot, t_supply: 180, t_target: 180, running_cost: 10 XXX/kWh}
  water: {type: utility, t_supply: 15, t_target: 25, running_cost: 2 XXX/kWh}
  plant:
    type: batch
    equipment:
      # A lifetime of 3.03 years at no interest is the capital charge factor of 33 %. A tonne takes a m3.
      R1: &small {size: &reactor {capex: 50 XXX/t, fixed_capex: 5000 XXX, lifetime: 3.0303, max: 150 t}}
      R2: *small
      R3: {size: {<<: *reactor, max: 400 t}}
      R4: *small
      R5: *small
      R6: {size: {<<: *reactor, max: 200 t}}
    states:
      S1: &feed
        initial: chosen
        price: 5 XXX/t
        vessel: V1
        size: &vessel {capex: 10 XXX/t, fixed_capex: 3000 XXX, lifetime: 3.0303, max: 1000 t}
      S2: {<<: *feed, vessel: V2}
      S3: {<<: *feed, vessel: V3}
      S4: {<<: *feed, vessel: V4}
      A: {storable: false}
      B: {storable: false}
      C: {storable: false}
      S7: {price: 100 XXX/t, production: {min: 300 t, max: 350 t}, vessel: V7, size: *vessel}
      S8: {price: 100 XXX/t, production: {min: 200 t, max: 250 t}, vessel: V8, size: *vessel}
      S9: {vessel: V9, size: *vessel}
      S10: {price: 100 XXX/t, production: {min: 200 t, max: 250 t}, vessel: V10, size: *vessel}
    tasks:
      T1:
        duration: 2 h
        equipment: {R1: &run {cost: 20 XXX}}
        inputs: {S1: 1}
        outputs: {A: 1}
        streams: {reaction 1: {kind: hot, t_supply: 80, t_target: 80, heat: 7 kW, per_tonne: 0.5 kW/t}}
      T2:
        duration: 2 h
        equipment: {R2: *run}
        inputs: {S2: 1}
        outputs: {B: 1}
        streams: {reaction 2: {kind: cold, t_supply: 70, t_target: 70, heat: 4 kW, per_tonne: 0.6 kW/t}}
      T3:
        duration: 2 h
        equipment: {R3: *run}
        inputs: {A: 0.6, B: 0.4}
        outputs: {C: 1}
        streams: {reaction 3: {kind: hot, t_supply: 120, t_target: 120, heat: 9 kW, per_tonne: 1.3 kW/t}}
      T4:
        duration: 2 h
        equipment: {R4: *run}
        inputs: {C: 1}
        outputs: {S7: 1}
        streams: {reaction 4: {kind: cold, t_supply: 60, t_target: 60, heat: 8 kW, per_tonne: 0.9 kW/t}}
      T5:
        duration: 2 h
        equipment: {R5: *run}
        inputs: {C: 0.5, S3: 0.5}
        outputs: {S8: 1}
        streams: {reaction 5: {kind: cold, t_supply: 70, t_target: 70, heat: 6 kW, per_tonne: 0.8 kW/t}}
      T6:
        duration: 2 h
        equipment: {R3: *run, R6: *run}
        inputs: {S4: 1}
        outputs: {S9: 1}
        streams: {reaction 6: {kind: hot, t_supply: 150, t_target: 150, heat: 9 kW, per_tonne: 0.9 kW/t}}
      T7:
        duration: 2 h
        equipment: {R6: *run}
        inputs: {S9: 1}
        outputs: {S10: 1}
        streams: {reaction 7: {kind: cold, t_supply: 80, t_target: 80, heat: 2 kW, per_tonne: 0.2 kW/t}}
    exchangers:
      H1: &exchanger
        between: [R1, R2]
        u: 3.6 kW/(m2 K)
        mean_dt: 10 K
        running_cost: 1 XXX/kWh
        size: {capex: 1000 XXX/m2, fixed_capex: 5000 XXX, lifetime: 3.0303, max: 15 m2}
      H3: {<<: *exchanger, between: [R3, TES1]}
      H4: {<<: *exchanger, between: [R4, TES1]}
      H5: {<<: *exchanger, between: [R5, TES2]}
      H6: {<<: *exchanger, between: [R6, TES2]}
  TES1: &tank
    type: mixed_tank
    t_ambient: 25
    t_max: 100
    heat_capacity: 1.19 kWh/(m3 K)
    size: &volume {capex: 1000 XXX/m3, fixed_capex: 5000 XXX, lifetime: 3.0303, min: 1.2 m3, step: 0.2 m3, max: 8 m3}
  TES2: {<<: *tank, size: {<<: *volume, max: 9 m3}}
  SOL1: &field
    type: tank_collector
    tank: TES1
    irradiance: sun
    t_air: 25
    eta0: 0.861
    a1: 4.8 W/(m2 K)
    rise: 20 K
    pumping_cost: 5 XXX/t
    size: {capex: 2000 XXX/m2, fixed_capex: 5000 XXX, lifetime: 3.0303, step: 10 m2, max: 400 m2}
  SOL2: {<<: *field, tank: TES2}

# The base run has all exchangers, stores and fields on offer.
scenarios:
  no_integration:
    components.plant.exchangers: null
    components.TES1.enabled: false
    components.TES2.enabled: false
    components.SOL1.enabled: false
    components.SOL2.enabled: false

analyses:
  business_case: {baseline: no_integration}
