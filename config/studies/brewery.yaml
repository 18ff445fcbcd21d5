# Schedule, exchanger network and energy supply of a small brewery, chosen together. After Beck, Knöttner,
# Unterluggauer, Halmschlager and Hofmann, Processes 10 (2022) 572: the recipe is their Table 2, the technologies are
# Tables A1 and A2, and the scenarios Tables 3 and 4. What they do not give is marked as assumed.
# config/real_data.yaml switches to real prices and weather.
format: 1
name: brewery
description: >-
  A brewery that makes one batch on each brewing day, with steam from a gas boiler. It may move its tasks, add
  exchangers, and buy PV, solar collectors, an electric boiler, heat pumps, a battery and three heat stores.
currency: EUR
site:
  timezone: Europe/Vienna
  # The German test reference year for the Danube and the Alpine foothills (Deutscher Wetterdienst).
  weather: package:demandlib/vdi/resources_weather/TRY2010_13_Jahr.dat
time:
  year: 2019
  day_types:
    # Assumed: 104 brews, more of them in summer.
    production: {weekdays: [tue, thu, wed, mon], per_month: [7, 7, 8, 9, 10, 11, 11, 10, 9, 8, 7, 7]}
    weekday: {weekdays: [mon, tue, wed, thu, fri]}
    weekend: {}
economics:
  discount_rate: 0  # the paper spreads each investment evenly over 10 years
  co2_tax: 28.47 EUR/t  # 5.75 EUR for each MWh of gas
solver: {gap: 1 %, time_limit: 5 min}
limits: {area: {roof: 600 m2}}  # the paper's limit for PV; that collectors share it is assumed

heat:
  recovery: network
  dt_min: 5 K  # assumed, as in the paper's Section 2.4
  htc: 2 kW/(m2 K)
  exchanger_cost: {fixed: 5000 EUR, per_area: 600 EUR/m2, exponent: 0.8, lifetime: 10}  # assumed
  network:
    stages: 2
    loads: by_state
    # All areas are assumed: what the duty needs, rounded up.
    existing:
      wort_cooler: {hot: hot wort, cold: water, area: 90 m2, stage: 2}
      wort_chiller: {hot: hot wort, cold: ice_water, area: 30 m2}
      water_heater: {hot: [steam_heating, water_heating], cold: water, area: 20 m2}
      mash_jacket: {hot: [steam_heating, water_heating], cold: mash, area: 20 m2}
      wort_boiler: {hot: steam_heating, cold: wort, area: 65 m2}

series:
  # Generated, with the mean of Austria's day-ahead price in 2019.
  spot:
    weekly:
      weekdays: [35, 33, 31, 30, 31, 35, 44, 52, 54, 50, 47, 45, 43, 41, 41, 43, 46, 51, 54, 54, 49, 45, 42, 37]
      weekend: [34, 31, 29, 28, 28, 28, 28, 30, 33, 34, 33, 33, 31, 27, 26, 28, 31, 37, 42, 43, 41, 39, 38, 34]
    monthly: [1.35, 1.15, 0.85, 0.95, 0.95, 0.85, 1.0, 0.95, 0.95, 0.95, 1.05, 0.95]
    scatter: {hourly: 0.1, daily: 0.2, seed: 1}
    unit: EUR/MWh
    mean: 40 EUR/MWh
  # Assumed: chillers, drives and lights. The total is estimated from the paper's finding that PV halves the purchase.
  base_load:
    weekly:
      weekdays: [17, 17, 17, 17, 17, 19, 26, 32, 34, 34, 34, 33, 31, 33, 32, 30, 26, 22, 20, 19, 18, 18, 17, 17]
      weekend: [17, 17, 17, 17, 17, 17, 17, 18, 18, 19, 19, 19, 19, 19, 19, 19, 19, 18, 18, 18, 17, 17, 17, 17]
    monthly: [0.85, 0.85, 0.9, 0.95, 1.05, 1.15, 1.25, 1.2, 1.05, 0.95, 0.9, 0.9]
    scatter: {hourly: 0.08, daily: 0.05, seed: 2}
    total: 200 MWh

carriers: [electricity, gas, steam, hot_water, warm_water, brewing_water, cleaning_liquor]

components:
  # Table 4 scales the price's mean and its swing apart. `spot.mean` carries the swing's factor, and the fee the rest
  # of the mean's: (1.2 - 1) * 40 EUR/MWh, on top of an assumed 60 EUR/MWh for the grid and levies.
  # As in the paper, power is free of CO2 and exports earn nothing.
  grid: {type: market, carrier: electricity, buy: spot, fee: 68 EUR/MWh, co2: 0}
  # Assumed: 35 EUR/MWh, times the paper's 1.12, and the emission factor.
  gas: {type: market, carrier: gas, buy: 39.2 EUR/MWh, co2: 0.202 t/MWh}
  base_load: {type: demand, carrier: electricity, load: base_load}

  brewhouse:
    type: batch
    days: production
    # The working day, the cleaning tasks and their 3000 l of liquor are assumed. As in the paper, a batch may wait.
    tasks:
      water heating:
        duration: 1 h
        count: 1
        streams: {water: {t_supply: 12, t_target: 80, cp: 19.6 kW/K}}
        draws: {brewing_water: -1332.8 kW}
      mashing:
        <<: &step {duration: 1 h, count: 1, window: ["06:00", "20:00"], draws: {electricity: 37 kW}}
        needs: {brewing_water: 358 kWh}  # 5500 l from 12 to 68 °C
        streams: {mash: {t_supply: 63, t_target: 64, cp: 268.5 kW/K}}
      mash cooking: {<<: *step, after: mashing, streams: {mash: {t_supply: 99, t_target: 100, cp: 288 kW/K}}}
      lautering: {<<: *step, duration: 2 h, after: mash cooking, needs: {brewing_water: 456 kWh}}  # 7000 l
      wort heating: {<<: *step, after: lautering, streams: {wort: {t_supply: 99, t_target: 100, cp: 639.1 kW/K}}}
      wort cooking: {<<: *step, after: wort heating, streams: {wort: {t_supply: 99, t_target: 100, cp: 1274.1 kW/K}}}
      whirlpool: {<<: *step, after: wort cooking}
      wort cooling: {<<: *step, after: whirlpool, draws: {}, streams: {hot wort: {t_supply: 97, t_target: 8, cp: 19 kW/K}}}
      kettle cleaning: {<<: *step, after: wort cooking, draws: {}, needs: {cleaning_liquor: 105 kWh}}  # from 50 to 80 °C
      tun cleaning: {<<: *step, after: [wort cooling, kettle cleaning], draws: {}, needs: {cleaning_liquor: 17 kWh}}

  # The two tanks that are there. Their sizes and losses are assumed.
  brewing_water_tank: {type: storage, carrier: brewing_water, loss_per_hour: 0.00083, size: {existing: 1400 kWh}}
  cleaning_tank: {type: storage, carrier: cleaning_liquor, loss_per_hour: 0.00083, size: {existing: 105 kWh}}
  other_hot_water_uses: {type: dump, carrier: brewing_water}
  water_reheating: {type: converter, input: hot_water, output: brewing_water, efficiency: 1}
  liquor_heating: {type: converter, input: hot_water, output: cleaning_liquor, efficiency: 1}

  # Steam can also heat the hot water, since utilities meet one another.
  steam_heating: {type: utility, kind: hot, t_supply: 120, t_target: 120, input: steam}
  water_heating: {type: utility, t_supply: 90, t_target: 70, input: hot_water}
  hot_water_making: {type: utility, t_supply: 70, t_target: 90, output: hot_water}
  warm_water_making: {type: utility, t_supply: 30, t_target: 40, output: warm_water}
  ice_water: {type: utility, t_supply: 1, t_target: 3, other_flows: {electricity: -0.3333}}  # assumed, with a COP of 3
  # Assumed: the condensers of the cellar's chillers, which take 40 % of the base load at a COP of 3.
  condenser_heat: {type: source, carrier: warm_water, size: {existing: 36 kW}}

  # Each `max` is assumed, and lies above anything that is chosen.
  gas_boiler: {type: converter, input: gas, output: steam, efficiency: 0.94, size: {existing: 4 MW}}
  electric_boiler:
    type: converter
    input: electricity
    output: steam
    efficiency: 0.98
    size: {capex: 150 EUR/kW, min: 25 kW, max: 1500 kW, lifetime: 10}
  # Each heat pump works 5 K beyond the outer temperatures of Table A1.
  steam_heat_pump:
    type: heat_pump
    input: electricity
    source: hot_water
    output: steam
    t_source: 75
    t_sink: 155
    carnot_share: 0.4
    size: {capex: 600 EUR/kW, fixed_capex: 35000 EUR, subsidy: 0.3, max: 500 kW, lifetime: 10}
  water_heat_pump:
    type: heat_pump
    input: electricity
    source: warm_water
    output: hot_water
    t_source: 30
    t_sink: 95
    carnot_share: 0.5
    size: {capex: 400 EUR/kW, fixed_capex: 5000 EUR, subsidy: 0.3, max: 500 kW, lifetime: 10}
  pv:
    type: pv
    carrier: electricity
    tilt: 30  # assumed, like the collectors' 35 degrees and the usual losses
    module_efficiency: 0.215
    land: roof
    size: {capex: 1163 EUR/kW, fixed_capex: 5000 EUR, subsidy: 0.6, max: 129 kW, lifetime: 10}  # 250 EUR/m2
  water_collectors:
    type: collector
    kind: evacuated_tube
    carrier: hot_water
    t_inlet: 80
    t_outlet: 90
    eta0: 0.759
    a1: 0.509 W/(m2 K)
    a2: 0.007 W/(m2 K K)
    land: roof
    size: {capex: 320 EUR/m2, fixed_capex: 2000 EUR, subsidy: 0.65, max: 600 m2, lifetime: 10}
  steam_collectors:
    type: collector
    kind: evacuated_tube
    carrier: steam
    t_inlet: 110
    t_outlet: 130
    eta0: 0.687
    a1: 0.613 W/(m2 K)
    a2: 0.003 W/(m2 K K)
    land: roof
    size: {capex: 283 EUR/m2, fixed_capex: 2000 EUR, subsidy: 0.65, max: 600 m2, lifetime: 10}
  battery:
    type: storage
    carrier: electricity
    charge_efficiency: 0.95  # assumed, both ways
    discharge_efficiency: 0.95
    loss_per_hour: 0.00001042
    size: {capex: 500 EUR/kWh, fixed_capex: 2000 EUR, subsidy: 0.3, subsidy_up_to: 50 kWh, max: 500 kWh, lifetime: 10}
  # Table A2's prices of the heat stores are read as EUR/MWh.
  warm_store:
    type: storage
    carrier: warm_water
    loss_per_hour: 0.00083
    size: &water_store {capex: 2.5 EUR/kWh, fixed_capex: 35000 EUR, max: 20 MWh, lifetime: 10}
  hot_store: {type: storage, carrier: hot_water, loss_per_hour: 0.00083, size: *water_store}
  steam_store:
    type: storage
    carrier: steam
    loss_per_hour: 0.00167
    size: {capex: 100 EUR/kWh, fixed_capex: 20000 EUR, max: 5 MWh, lifetime: 10}

# The base run is the paper's Scenario 2: the least cost at the prices of 2020 to 2025.
scenarios:
  today: &today  # Scenario 1
    heat.network.new: false
    components.electric_boiler.enabled: false
    components.steam_heat_pump.enabled: false
    components.water_heat_pump.enabled: false
    components.pv.enabled: false
    components.water_collectors.enabled: false
    components.steam_collectors.enabled: false
    components.battery.enabled: false
    components.warm_store.enabled: false
    components.hot_store.enabled: false
    components.steam_store.enabled: false
  prices_2025: &prices_2025  # Scenario 3
    economics.co2_tax: 50.10 EUR/t
    components.gas.buy: 43.4 EUR/MWh
    series.spot.mean: 44 EUR/MWh
    components.grid.fee: 77.2 EUR/MWh
    components.battery.size.capex: 470 EUR/kWh
    components.steam_heat_pump.size.capex: 579 EUR/kW
    components.water_heat_pump.size.capex: 386 EUR/kW
    components.pv.size.capex: 1047 EUR/kW
  # In both later periods, the paper's cost factors are assumed to leave the fixed investments as they are.
  prices_2030: &prices_2030  # Scenario 4
    economics.co2_tax: 91.09 EUR/t
    components.gas.buy: 45.15 EUR/MWh
    series.spot.mean: 48 EUR/MWh
    components.grid.fee: 81.6 EUR/MWh
    components.battery.size.capex: 430 EUR/kWh
    components.steam_heat_pump.size.capex: 558 EUR/kW
    components.water_heat_pump.size.capex: 372 EUR/kW
    components.pv.size.capex: 814 EUR/kW
  # Scenarios 5 to 7. Today's plant emits 57.92 t.
  cut_25: {limits.co2: 43.44 t}
  cut_50: {limits.co2: 28.96 t}
  cut_100: {limits.co2: 0}
  new_boiler:  # Scenario 8
    components.gas_boiler.size: {capex: 50 EUR/kW, fixed_capex: 25000 EUR, max: 4 MW, lifetime: 10}
  # Doing nothing in the later periods, to compare with.
  today_2025: {<<: [*today, *prices_2025]}
  today_2030: {<<: [*today, *prices_2030]}

analyses:
  business_case:
    baseline: today
    baselines: {prices_2025: today_2025, prices_2030: today_2030, today_2025: today_2025, today_2030: today_2030}
    product: {amount: 1560000, unit: l}  # an assumed 150 hl from each brew
