# What `snakemake` runs by default. config/README.md explains the keys.
studies:
  - config/studies/dairy_hub.yaml
  - config/studies/hospital_solar.yaml
