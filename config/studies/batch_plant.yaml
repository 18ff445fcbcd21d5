# A multipurpose batch plant with a heat store and solar heat: Case 1 of a thesis that extends the design model of
# Pinto et al. (2003). Its recipe is only drawn there, and was worked out from the energies and sizes that it reports.
format: 1
name: batch_plant
description: >-
  Two reactors make two products in a campaign of 8 h that stands for 3000 h a year. Which vessels to install, when to
  run each batch, and whether exchangers, a heat store and collectors pay. XXX stands for an unnamed currency.
currency: XXX  # currency units
time: {year: 2021, campaign: {length: 8 h, operating_hours: 3000 h}}
economics: {discount_rate: 0}
heat: {dt_min: 10 K, recovery: none}
solver: {gap: 0.1 %}

series:
  # Assumed: a clear day from 8:00 to 16:00. The thesis only draws its profile.
  sun: {values: [350, 480, 580, 630, 630, 580, 480, 350], unit: W/m2, generated: true}

components:
  steam: {type: utility, kind: hot, t_supply: 180, t_target: 180, running_cost: 10 XXX/kWh}
  water: {type: utility, t_supply: 15, t_target: 25, running_cost: 2 XXX/kWh}
  plant:
    type: batch
    equipment:
      # A lifetime of 3.03 years at no interest is the capital charge factor of 33 %. A tonne takes a m3.
      R1: {size: &reactor {capex: 50 XXX/t, fixed_capex: 5000 XXX, lifetime: 3.0303, min: 40 t, max: 300 t}}
      R2: {size: {<<: *reactor, min: 70 t}}
    states:
      S1: &feed
        initial: chosen
        price: 5 XXX/t
        vessel: V1
        size: &vessel {capex: 10 XXX/t, fixed_capex: 3000 XXX, lifetime: 3.0303, max: 1000 t}
      S2: {<<: *feed, vessel: V2}
      A: {storable: false}
      B: {storable: false}
      S3: {price: 100 XXX/t, production: {min: 350 t, max: 400 t}, vessel: V3, size: *vessel}
      S4: {price: 100 XXX/t, production: {min: 300 t, max: 350 t}, vessel: V4, size: *vessel}
    tasks:
      T1:
        duration: 2 h
        equipment: {R1: &run {cost: 20 XXX}}
        inputs: {S1: 1}
        outputs: {A: 1}
        streams: {R1 jacket: {kind: hot, t_supply: 120, t_target: 120, heat: 7 kW, per_tonne: 0.5 kW/t}}
      T2:
        duration: 2 h
        equipment: {R2: *run}
        inputs: {S2: 1}
        outputs: {B: 1}
        streams: {R2 jacket: {kind: cold, t_supply: 100, t_target: 100, heat: 4 kW, per_tonne: 0.3 kW/t}}
      T4:
        duration: 2 h
        equipment: {R1: *run}
        inputs: {A: 1}
        outputs: {S3: 1}
        streams: {R1 jacket: {kind: cold, t_supply: 60, t_target: 60, heat: 8 kW, per_tonne: 0.9 kW/t}}
      T5:
        duration: 2 h
        equipment: {R2: *run}
        inputs: {A: 0.5, B: 0.5}
        outputs: {S4: 1}
        streams: {R2 jacket: {kind: cold, t_supply: 70, t_target: 70, heat: 6 kW, per_tonne: 0.4 kW/t}}
    exchangers:
      H1: &exchanger
        between: [R1, TES1]
        u: 3.6 kW/(m2 K)
        mean_dt: 10 K
        running_cost: 1 XXX/kWh
        size: {capex: 1000 XXX/m2, fixed_capex: 5000 XXX, lifetime: 3.0303, max: 15 m2}
      H2: {<<: *exchanger, between: [TES1, R2]}
      H3: {<<: *exchanger, between: [R1, R2]}
  TES1:
    type: mixed_tank
    t_ambient: 25
    t_max: 100
    heat_capacity: 1.19 kWh/(m3 K)
    size: {capex: 1000 XXX/m3, fixed_capex: 5000 XXX, lifetime: 3.0303, min: 1.2 m3, step: 0.2 m3, max: 9 m3}
  SOL1:
    type: tank_collector
    tank: TES1
    irradiance: sun
    t_air: 25
    eta0: 0.861
    a1: 4.8 W/(m2 K)
    rise: 20 K
    pumping_cost: 5 XXX/t
    size: {capex: 1000 XXX/m2, fixed_capex: 5000 XXX, lifetime: 3.0303, step: 10 m2, max: 400 m2}

# The base run is the same as `integrated`.
scenarios:
  no_integration: {components.plant.exchangers: null, components.TES1.enabled: false, components.SOL1.enabled: false}
  integrated: {}

analyses:
  business_case: {baseline: no_integration}
