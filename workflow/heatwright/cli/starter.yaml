# A small plant that heats with gas today. Is a heat pump worth it? Replace the made-up figures with your own.
format: 1
name: my_plant
currency: EUR
site: {timezone: Europe/Berlin}
time: {year: 2025, typical_days: 12}  # a number, auto, or all
economics:
  discount_rate: 6 %
  co2_tax: 80 EUR/t

series:
  # With a price export instead:  power_price: {file: prices.csv, column: Germany}
  power_price:
    daily: [70, 65, 65, 90, 115, 95, 70, 65, 95, 135, 115, 90]  # two hours each
    scatter: {daily: 0.25, seed: 1}
    unit: EUR/MWh
  # With meter data instead:  washing: {file: meter.xlsx, column: Hot water, unit: kW}
  washing:
    weekly: {weekdays: [1, 1, 1, 4, 5, 5, 4, 5, 4, 2, 1, 1], weekend: 1}
    total: 4 GWh
    generated: true  # made up, and marked so in the report

carriers: [electricity, gas, heat]

components:
  grid: {type: market, carrier: electricity, buy: power_price, fee: 60 EUR/MWh, peak_charge: 8 EUR/kW, co2: 0.3 t/MWh, co2_taxed: false}
  # The gas price, its emissions and the boiler's efficiency all refer to the lower heating value.
  gas: {type: market, carrier: gas, buy: 60 EUR/MWh, co2: 0.202 t/MWh}
  washing: {type: demand, carrier: heat, load: washing}
  # A size without capex is fixed. With capex, it is chosen.
  boiler: {type: converter, input: gas, output: heat, efficiency: 0.9, size: {existing: 1.5 MW}}
  heat_pump:
    type: converter
    input: electricity
    output: heat
    efficiency: 2.6
    min_load: 0.2
    size: {capex: 700 EUR/kW, fixed_capex: 30000 EUR, lifetime: 20, maintenance: 2 %}
  tank: {type: storage, carrier: heat, loss_per_hour: 0.002, size: {capex: 40 EUR/kWh, lifetime: 30}}

# Each scenario is the study above with some keys changed.
scenarios:
  today: &today {components.heat_pump.enabled: false, components.tank.enabled: false}
  cheap_gas: {components.gas.buy: 35 EUR/MWh}
  today_cheap_gas: {<<: *today, components.gas.buy: 35 EUR/MWh}

analyses:
  business_case: {baseline: today, baselines: {cheap_gas: today_cheap_gas, today_cheap_gas: today_cheap_gas}}
  front: {scenarios: cheap_gas, points: 5, max_abatement_cost: 500 EUR/t}
