rule base:
    """Read the base model."""
    input:
        plan.inputs("base"),
    output:
        plan.summary("base"),
    log:
        plan.log("base"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 2
    resources:
        mem_mb=plan.memory("base", 700, per_mb=40),
        runtime=60,
    params:
        job=plan.job("base"),
    script:
        "../scripts/run_stage.py"


rule seed:
    """Read the seed and hold out dev text."""
    input:
        plan.inputs("seed"),
    output:
        plan.summary("seed"),
    log:
        plan.log("seed"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("seed", 700, per_mb=20),
        runtime=30,
    params:
        job=plan.job("seed"),
    script:
        "../scripts/run_stage.py"


rule test_text:
    """Normalise the test text."""
    input:
        plan.inputs("test_text"),
    output:
        plan.summary("test_text"),
    log:
        plan.log("test_text"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("test_text", 600, per_mb=20),
        runtime=30,
    params:
        job=plan.job("test_text"),
    script:
        "../scripts/run_stage.py"
