rule solve:
    """Design, replay and audit one scenario."""
    input:
        inputs_of("solve"),
    output:
        directory(f"{STUDY}/runs/{{name}}"),
    log:
        f"{STUDY}/logs/solve.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/solve.{{name}}.tsv"
    priority: priority_of("solve")
    conda:
        "../../environment.yml"
    threads: threads_of("solve")
    resources:
        mem_mb=memory_of("solve"),
        runtime=minutes_of("solve"),
    params:
        task=task_of("solve"),
    script:
        "../scripts/job.py"


rule analyse:
    """A front, a part of a sweep or another analysis, on one warm solver."""
    input:
        inputs_of("analyse"),
    output:
        directory(f"{STUDY}/analyses/{{name}}"),
    log:
        f"{STUDY}/logs/analyse.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/analyse.{{name}}.tsv"
    priority: priority_of("analyse")
    conda:
        "../../environment.yml"
    threads: threads_of("analyse")
    resources:
        mem_mb=memory_of("analyse"),
        runtime=minutes_of("analyse"),
    params:
        task=task_of("analyse"),
    script:
        "../scripts/job.py"
