# Every published scenario and sweep: `make papers`.
studies:
  - config/studies/dairy_hub.yaml
  - config/studies/dairy_solar.yaml
  - config/studies/batch_plant.yaml
  - config/studies/batch_plant_large.yaml
  - config/studies/hospital_solar.yaml
  - config/studies/brewery.yaml
overrides:
  dairy_hub:
    # Foslie et al., Figures 6, 7 and 11. Figures 5 and 8 to 10 come from the scenarios.
    analyses.sweeps.battery_cost:
      components.battery.size.capex:
        [50 EUR/kWh, 100 EUR/kWh, 150 EUR/kWh, 200 EUR/kWh, 255 EUR/kWh, 400 EUR/kWh, 700 EUR/kWh, 1042 EUR/kWh]
    analyses.sweeps.pv_cost:
      components.pv.size.capex:
        [500 EUR/kW, 600 EUR/kW, 700 EUR/kW, 870 EUR/kW, 1000 EUR/kW, 1200 EUR/kW, 1400 EUR/kW, 1600 EUR/kW]
    analyses.sweeps.carbon_tax:
      economics.co2_tax.2030: [100 EUR/t, 150 EUR/t, 200 EUR/t, 250 EUR/t, 300 EUR/t]
    analyses.break_even: true
  dairy_solar:
    # Wallerand et al., Figures 9, 10 and 12.
    analyses.front:
      scenarios:
        [flat_plate, pv, pv_flat_plate, dishes, flat_plate_continuous, pv_continuous, pv_flat_plate_continuous, dishes_continuous]
      shares: [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6]
      ends: false
      reference: hps
      references:
        flat_plate_continuous: hps_continuous
        pv_continuous: hps_continuous
        pv_flat_plate_continuous: hps_continuous
        dishes_continuous: hps_continuous
  brewery:
    # Beck et al., Figure 8.
    analyses.break_even: {scenarios: [base, cut_25, cut_100], alone: true}
    # Figure 18: the forced cuts at the prices of the later periods. The scenarios give those of the first.
    analyses.sweeps.cuts_2025: {scenario: prices_2025, limits.co2: [43.44 t, 28.96 t, 0 t]}
    analyses.sweeps.cuts_2030: {scenario: prices_2030, limits.co2: [43.44 t, 28.96 t, 0 t]}
