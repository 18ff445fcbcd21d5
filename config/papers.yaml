# Every published scenario and sweep: `make papers`.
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
