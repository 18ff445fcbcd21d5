# Solar heat for a hospital, after chapter 6 of A. Nemet's thesis (2014). The streams are its Table 2, from Perry et
# al. (2008), and the clear day is its Table 5. docs/validation/hospital_solar.md lists what is assumed.
format: 1
name: hospital_solar
description: >-
  A hospital's twelve heat demands meet evacuated tubes and a hot water store. The base run repeats one clear day and
  two days without sun; the scenario has a weather year.
currency: EUR
site:
  # Veszprém, on standard time.
  timezone: Etc/GMT-1
  latitude: 47.09
  longitude: 17.91
  weather: ../../resources/hospital_solar/three_days.csv
time:
  year: 2021
  step: 15 min
  campaign: {length: 3 d, start: 2021-06-21}
  slices: 10 %
economics: {discount_rate: 0.05}  # assumed, as are the lifetimes and the CO2 factor
heat: {dt_min: 10 K}

series:
  from_6_to_15: {daily: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]}
  from_6_to_17: {daily: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0]}
  from_6_to_20: {daily: [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0]}
  from_20_to_24: {daily: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1]}

carriers: [steam]

components:
  supplier: {type: market, carrier: steam, buy: 130 EUR/MWh, co2: 0.22 t/MWh}
  heater: {type: utility, input: steam, t_supply: 140, t_target: 140, kind: hot}
  hospital: {type: process, table: ../../resources/hospital_solar/streams.csv}
  field:
    type: collector
    kind: evacuated_tube
    t_inlet: 80
    t_outlet: 120
    # Table 5 has the light that counts for the collectors. A flat field without further losses gets just that.
    tilt: 0
    iam_50: 1
    field_factor: 1
    size: {capex: 136.36 EUR/m2, lifetime: 20}  # 300 EUR for 2.2 m2
  store:
    type: hot_water_store
    t_hot: 110
    t_cold: 70
    # Table 8 loses 132 kWh a day from a store of 19,050 kWh, which is half full on average.
    loss_per_hour: 0.00058
    size: {capex: 4000 EUR/m3, lifetime: 20}

scenarios:
  today: {components.field.enabled: false, components.store.enabled: false}
  weather_year:
    # The German test reference year for the Alpine foothills (Deutscher Wetterdienst) stands in for Veszprém's.
    site: {timezone: Europe/Berlin, weather: "package:demandlib/vdi/resources_weather/TRY2010_13_Jahr.dat"}
    time: {year: 2021, typical_days: all}
    components.field.tilt: 35
    components.field.iam_50: null
    components.field.field_factor: null

analyses:
  business_case: {baseline: today}
  solar_targets:
    t_limit: 90  # as in Table 4; the store could heat to 100
    compare: [{sunny: 1, shady: 0}, {sunny: 1, shady: 1}, {sunny: 1, shady: 2}]
