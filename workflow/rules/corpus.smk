rule normalise:
    """Turn paragraphs into spoken sentences."""
    input:
        plan.inputs("normalise"),
    output:
        plan.summary("normalise"),
    log:
        plan.log("normalise"),
    priority: 1
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("normalise", 600, per_mb=0.1),
        runtime=720,
    params:
        job=plan.job("normalise"),
    script:
        "../scripts/run_stage.py"


rule score:
    """Attach language and perplexity scores."""
    input:
        plan.inputs("score"),
    output:
        plan.summary("score"),
    log:
        plan.log("score"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("score", 800, per_mb=0.1),
        runtime=720,
    params:
        job=plan.job("score"),
    script:
        "../scripts/run_stage.py"


rule select:
    """Filter, remove duplicates and rank into tiers."""
    input:
        plan.inputs("select"),
    output:
        plan.summary("select"),
    log:
        plan.log("select"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("select", 600, per_mb=20),
        runtime=720,
    params:
        job=plan.job("select"),
    script:
        "../scripts/run_stage.py"
