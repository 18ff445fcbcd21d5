"""What the Snakemake workflow runs: a plan of jobs, and the work of each."""
