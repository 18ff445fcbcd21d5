# Heat recovery, heat pumps and solar heat in a dairy that takes in 36 t of milk an hour. After Wallerand, Kermani,
# Voillat, Kantor and Maréchal (2018); the streams are their Table E.13, from Becker et al.
format: 1
name: dairy_solar
description: >-
  A dairy's 27 process streams meet a gas boiler, refrigeration, vapour recompression, a free choice of ammonia heat
  pumps, and three kinds of solar field. It runs by day (2625 h a year) or around the clock.
currency: EUR
site:
  timezone: Europe/Zurich
  # The German test reference year for the Upper Rhine (Deutscher Wetterdienst). The paper's Sion has a third more sun.
  weather: package:demandlib/vdi/resources_weather/TRY2010_12_Jahr.dat
time: {year: 2021, typical_days: 10}
economics: {discount_rate: 0.05}
solver: {gap: 1 %}
heat:
  dt_min: 4 K
  recovery: site
  htc: 1 kW/(m2 K)  # assumed; the paper gives none
  exchanger_cost: {fixed: 9500 EUR, per_area: 460 EUR/m2, exponent: 0.8, lifetime: 20, maintenance: 0.05}

series:
  # From 8:00, for 2625 h in 365 days.
  daytime: {daily: [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 0.191780822, 0, 0, 0, 0, 0, 0, 0, 0]}

carriers: [gas, electricity]

components:
  # As in the paper, exports earn nothing, so that no field is built only to sell power.
  grid: {type: market, carrier: electricity, buy: 142 EUR/MWh, sell: 0, co2: 0.11257 t/MWh}
  gas: {type: market, carrier: gas, buy: 81 EUR/MWh, co2: 0.20196 t/MWh}
  dairy: {type: process, table: ../../resources/dairy_solar/streams.csv, schedule: daytime}
  boiler: {type: boiler, input: gas, efficiency: 0.9}
  cooling_water: {type: utility, t_supply: 15, t_target: 17}
  refrigeration:
    type: vapour_cycle
    input: electricity
    fluid: ammonia
    levels: [-2, 35]
    isentropic_efficiency: 0.76
    size: {existing: 167 kW}  # Table 3
  recompression:
    type: vapour_cycle
    input: electricity
    fluid: water
    levels: [56, 76]
    isentropic_efficiency: 0.76
    # Eq. B.8. The smallest and the largest size are assumed.
    size: &compressor
      capex: 2250 EUR/kW
      scaling: {exponent: 0.9, reference: 160 kW}
      min: 5 kW
      max: 160 kW
      lifetime: 20
      maintenance: 0.05
  heat_pumps:
    type: vapour_cycle
    input: electricity
    fluid: ammonia
    levels: [-2, 10, 15, 20, 25, 30, 35, 40, 45, 50]
    isentropic_efficiency: 0.76
    size: *compressor
  flat_plate:
    type: collector
    enabled: false
    t_inlet: 80
    t_outlet: 105
    tilt: 35
    albedo: 0.154
    size: {capex: 294 EUR/m2, capex_range: [200 EUR/m2, 600 EUR/m2], lifetime: 20, maintenance: 0.05}
  pv:
    type: pv
    enabled: false
    carrier: electricity
    tilt: 30
    albedo: 0.154
    module_efficiency: 0.178
    efficiency_at_200: 0.98
    losses: 0.05
    # 390 EUR/m2, from 300 to 800.
    size: {capex: 2191 EUR/kW, capex_range: [1685 EUR/kW, 4494 EUR/kW], lifetime: 20, maintenance: 0.05}
  dishes:
    type: concentrating_pvt
    enabled: false
    carrier: electricity
    size: {capex: 1050 EUR/m2, capex_range: [500 EUR/m2, 1500 EUR/m2], lifetime: 20, maintenance: 0.05}
  store:
    type: hot_water_store
    enabled: false
    t_hot: 90
    t_cold: 75
    loss_per_hour: 0.001
    # Table C.11's 871 EUR and 67.5 EUR/m3 a year, as investments.
    size: {capex: 518 EUR/m3, fixed_capex: 6688 EUR, lifetime: 20, maintenance: 0.05}

# The base run has all heat pumps and no solar field, like `hps`.
scenarios:
  # Today's plant recovers heat only inside each process unit.
  original: &today
    heat.recovery: zones
    components.refrigeration.levels: [-2, 30]
    components.recompression.enabled: false
    components.heat_pumps.enabled: false
  reference: &reference {<<: *today, heat.recovery: site}
  mvr: {components.heat_pumps.enabled: false}
  hps: {}
  flat_plate: &flat_plate {components.flat_plate.enabled: true}
  pv: &pv {components.pv.enabled: true}
  pv_flat_plate: {<<: [*pv, *flat_plate]}
  dishes: &dishes {components.dishes.enabled: true}
  hps_continuous: &continuous {components.dairy.schedule: 1}
  reference_continuous: {<<: [*continuous, *reference]}
  flat_plate_continuous: {<<: [*continuous, *flat_plate], components.store.enabled: true}
  pv_continuous: {<<: [*continuous, *pv]}
  pv_flat_plate_continuous: {<<: [*continuous, *pv, *flat_plate], components.store.enabled: true}
  dishes_continuous: {<<: [*continuous, *dishes], components.store.enabled: true, components.store.t_hot: 85}

analyses:
  business_case:
    baseline: reference
    baselines:
      reference_continuous: reference_continuous
      hps_continuous: reference_continuous
      flat_plate_continuous: reference_continuous
      pv_continuous: reference_continuous
      pv_flat_plate_continuous: reference_continuous
      dishes_continuous: reference_continuous
