# A dairy's heat, cold and power from 2024 to 2030, after Foslie, Knudsen and Korpås, Energy 281 (2023) 128242.
# Technologies, tariffs and price paths are the paper's (Tables 5 and 6). Its demands are private and its prices may
# not be passed on, so both are generated here; config/real_data.yaml switches to real prices and weather.
format: 1
name: dairy_hub
description: >-
  A dairy that needs heat, cooling and power. The traditional plant has two boilers and a chiller. The integrated plant
  may add a heat pump on the chiller's waste heat, hot and cold stores, a battery and PV.
currency: EUR
site:
  timezone: Europe/Oslo
  # The German test reference year for the North Sea coast (Deutscher Wetterdienst).
  weather: package:demandlib/vdi/resources_weather/TRY2010_01_Jahr.dat
time: {year: 2021, typical_days: 12}
economics:
  discount_rate: 0.04  # assumed; the paper states none
  horizon: {first_year: 2024, last_year: 2030}
  co2_tax: {2024: 100 EUR/t, 2030: 200 EUR/t}
solver: {gap: 0.25 %}

series:
  spot:
    weekly:
      weekdays: [88, 85, 83, 83, 85, 90, 99, 110, 116, 112, 108, 105, 103, 102, 102, 104, 108, 113, 114, 110, 106, 102, 97, 92]
      weekend: [85, 82, 80, 79, 79, 80, 82, 85, 88, 91, 92, 91, 90, 88, 87, 89, 93, 98, 101, 99, 96, 93, 90, 86]
    monthly: [1.2, 1.15, 1.0, 0.9, 0.8, 0.7, 0.7, 0.85, 1.0, 1.05, 1.2, 1.45]
    scatter: {hourly: 0.08, daily: 0.3, seed: 1}
    unit: EUR/MWh
    mean: {2024: 94 EUR/MWh, 2030: 54 EUR/MWh}
  # Yearly totals are estimated from the paper's Tables 7 and 8. The shapes are assumed: two shifts, then cleaning.
  process_heat:
    weekly:
      weekdays: [5, 4, 4, 5, 8, 12, 15, 16, 15, 14, 13, 13, 14, 15, 14, 12, 11, 12, 13, 11, 8, 6, 5, 5]
      weekend: [4, 4, 4, 4, 5, 6, 8, 9, 9, 8, 8, 8, 8, 7, 6, 5, 5, 5, 4, 4, 4, 4, 4, 4]
    monthly: [1.1, 1.1, 1.05, 1.0, 0.95, 0.9, 0.9, 0.9, 0.95, 1.0, 1.05, 1.1]
    scatter: {hourly: 0.15, daily: 0.06, seed: 2}
    total: 6.9 GWh
    growth: 0.01
  cooling:
    weekly:
      weekdays: [7, 7, 7, 7, 8, 10, 13, 15, 16, 16, 15, 15, 15, 15, 14, 13, 11, 10, 9, 8, 8, 7, 7, 7]
      weekend: [7, 7, 7, 7, 7, 7, 8, 9, 10, 10, 10, 10, 10, 9, 9, 8, 8, 7, 7, 7, 7, 7, 7, 7]
    monthly: [0.92, 0.92, 0.95, 0.98, 1.03, 1.08, 1.12, 1.1, 1.04, 0.98, 0.95, 0.93]
    scatter: {hourly: 0.12, daily: 0.05, seed: 3}
    total: 4.8 GWh
    growth: 0.01
  other_power:
    weekly:
      weekdays: [7, 7, 7, 7, 8, 10, 12, 13, 13, 13, 13, 13, 13, 13, 13, 12, 11, 10, 9, 9, 8, 8, 7, 7]
      weekend: [7, 7, 7, 7, 7, 7, 8, 8, 9, 9, 9, 9, 9, 9, 8, 8, 8, 7, 7, 7, 7, 7, 7, 7]
    scatter: {hourly: 0.05, daily: 0.03, seed: 4}
    total: 4.5 GWh
    growth: 0.01

carriers: [electricity, gas, heat, cold, waste_heat]

components:
  grid:
    type: market
    carrier: electricity
    buy: spot
    sell: spot
    fee: 19 EUR/MWh
    peak_charge: 5450 EUR/MW
    fixed_charge: 1050 EUR
    co2: 0  # as in the paper
  gas: {type: market, carrier: gas, buy: {2024: 110 EUR/MWh, 2030: 26.9 EUR/MWh}, co2: 0.202 t/MWh}
  heating: {type: demand, carrier: heat, load: process_heat}
  cooling: {type: demand, carrier: cold, load: cooling}
  drives: {type: demand, carrier: electricity, load: other_power}
  gas_boiler: {type: converter, input: gas, output: heat, efficiency: 0.93, size: {capex: 40 EUR/kW, lifetime: 25}}
  electric_boiler:
    {type: converter, input: electricity, output: heat, efficiency: 0.99, size: {capex: 80 EUR/kW, lifetime: 25}}
  chiller:
    type: converter
    input: electricity
    output: cold
    efficiency: 6.31
    other_flows: {waste_heat: 1.15848}  # 1 + 1 / COP
    min_load: 0.15
    size: {capex: 240 EUR/kW, lifetime: 20}
  heat_pump:
    type: converter
    input: electricity
    output: heat
    efficiency: 2.45
    other_flows: {waste_heat: -0.59184}  # 1 - 1 / COP
    min_load: 0.25
    size: {capex: 870 EUR/kW, lifetime: 20}
  dry_cooler: {type: dump, carrier: waste_heat}
  hot_store:
    type: storage
    carrier: heat
    charge_efficiency: 0.99
    discharge_efficiency: 0.99
    loss_per_hour: 0.002
    charge_rate: 1.7
    discharge_rate: 1.7
    size: {capex: 100 EUR/kWh, lifetime: 40}
  ice_store:
    type: storage
    carrier: cold
    charge_efficiency: 0.99
    discharge_efficiency: 0.99
    loss_per_hour: 0.001
    charge_rate: 1.2
    discharge_rate: 1.2
    size: {capex: 25 EUR/kWh, lifetime: 20}
  battery:
    type: storage
    carrier: electricity
    charge_efficiency: 0.954
    discharge_efficiency: 0.954
    charge_rate: 0.5  # assumed
    discharge_rate: 2
    size: {capex: 1042 EUR/kWh, lifetime: 20}
  pv: {type: pv, carrier: electricity, tilt: 35, size: {capex: 870 EUR/kW, lifetime: 35, max: 5 MW}}  # roof assumed

# The base run is the integrated plant at the paper's baseline prices.
scenarios:
  zero_emissions: {limits.co2: 0}
  traditional: &traditional
    components.heat_pump.enabled: false
    components.hot_store.enabled: false
    components.ice_store.enabled: false
    components.battery.enabled: false
    components.pv.enabled: false
  traditional_zero_emissions: {<<: *traditional, limits.co2: 0}
  low_el: {series.spot.mean.2030: 27 EUR/MWh}
  high_el: {series.spot.mean.2030: 81 EUR/MWh}
  low_peak: {components.grid.fee: 23.2 EUR/MWh, components.grid.peak_charge: 0}
  high_peak: {components.grid.fee: 0, components.grid.peak_charge: 9778 EUR/MW}
  low_gas: {components.gas.buy.2030: 13.5 EUR/MWh}
  high_gas: {components.gas.buy.2030: 40.4 EUR/MWh}

analyses:
  business_case: {baseline: traditional}
