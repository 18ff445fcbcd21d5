from heatwright.pipeline.job_process import run_job

run_job(snakemake.params.task, snakemake.output[0], snakemake.log[0], snakemake.threads)
