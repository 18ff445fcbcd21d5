# Switches the bundled studies from generated prices and stand-in weather to real files:
#   make run OPTIONS="--configfile config/real_data.yaml --config data=/folder/with/the/files"
# The files belong to their providers. config/README.md says where to get them.
results: results/real_data
overrides:
  dairy_hub:
    site.weather: $data/weather/bergen_iwec.epw
    series.spot.weekly: null
    series.spot.monthly: null
    series.spot.scatter: null
    series.spot.file: $data/prices/nordpool_2021_hourly_eur.xlsx
    series.spot.column: Bergen
  dairy_solar:
    site.latitude: 46.22
    site.longitude: 7.33
    site.weather: $data/weather/sion_ghi_temp_only.csv
  brewery:
    site.weather: $data/weather/vienna_iwec.epw
    series.spot.weekly: null
    series.spot.monthly: null
    series.spot.scatter: null
    series.spot.file: $data/prices/smard_2019_hourly_de_locale.csv
    series.spot.column: Österreich
  hospital_solar:
    # Vienna, 150 km from Veszprém. A scenario's own keys hold dots, so it is given whole.
    scenarios.weather_year:
      site: {timezone: Europe/Budapest, weather: $data/weather/vienna_iwec.epw}
      time: {year: 2021, typical_days: all}
      components.field.tilt: 35
      components.field.iam_50: null
      components.field.field_factor: null
