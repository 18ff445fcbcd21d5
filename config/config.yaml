# What `snakemake` runs by default. config/README.md explains the keys.
studies:
  - config/studies/dairy_hub.yaml
  - config/studies/dairy_solar.yaml
  - config/studies/brewery.yaml
  - config/studies/batch_plant.yaml
  - config/studies/hospital_solar.yaml
runs:
  dairy_hub: [zero_emissions, traditional, traditional_zero_emissions, low_el, high_el]
  dairy_solar: [original, reference, mvr, hps]
  brewery: [today]
