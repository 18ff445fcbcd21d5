rule download:
    """Fetch a file that a study asks for, once."""
    input:
        inputs_of("download"),
    output:
        f"{RESULTS}/downloads/{{name}}",
    log:
        f"{RESULTS}/downloads/logs/{{name}}.log",
    benchmark:
        f"{RESULTS}/downloads/benchmarks/{{name}}.tsv"
    conda:
        "../../environment.yml"
    params:
        task=untracked_task_of("download"),
    script:
        "../scripts/job.py"


rule read:
    """Put the raw files on the study's calendar."""
    input:
        inputs_of("read"),
    output:
        f"{STUDY}/work/{{name}}.inputs",
    log:
        f"{STUDY}/logs/read.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/read.{{name}}.tsv"
    conda:
        "../../environment.yml"
    params:
        task=untracked_task_of("read"),
    script:
        "../scripts/job.py"


rule aggregate:
    """Choose the typical days."""
    input:
        inputs_of("aggregate"),
    output:
        f"{STUDY}/work/{{name}}.days",
    log:
        f"{STUDY}/logs/aggregate.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/aggregate.{{name}}.tsv"
    conda:
        "../../environment.yml"
    params:
        task=untracked_task_of("aggregate"),
    script:
        "../scripts/job.py"
