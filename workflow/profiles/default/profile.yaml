# One failed job does not stop the others, and a killed run is simply picked up again.
keep-going: true
rerun-incomplete: true
scheduler: greedy
