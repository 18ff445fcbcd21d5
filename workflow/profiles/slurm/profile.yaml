# Runs the jobs on a Slurm cluster. docs/cluster.md says how to set the account and the partition.
executor: slurm
jobs: 100
# Each retry asks for more memory, time and threads.
retries: 2
max-threads: 8
latency-wait: 60
# The other way passes each command through a second shell.
slurm-pass-command-as-script: true
