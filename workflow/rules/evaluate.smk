rule perplexity:
    """Score the test text."""
    input:
        plan.inputs("perplexity"),
    output:
        plan.summary("perplexity"),
    log:
        plan.log("perplexity"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("perplexity", 600, per_mb=2),
        runtime=60,
    params:
        job=plan.job("perplexity"),
    script:
        "../scripts/run_stage.py"


rule decoder_model:
    """Convert a model for the decoder."""
    input:
        plan.inputs("decoder_model"),
    output:
        plan.summary("decoder_model"),
    log:
        plan.log("decoder_model"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("decoder_model", 1000, per_mb=10),
        runtime=120,
    params:
        job=plan.job("decoder_model"),
    script:
        "../scripts/run_stage.py"


rule tune:
    """Tune the decoder on dev audio."""
    input:
        plan.inputs("tune"),
    output:
        plan.summary("tune"),
    log:
        plan.log("tune"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("tune", 3000, per_mb=3),
        runtime=2880,
    params:
        job=plan.job("tune"),
    script:
        "../scripts/run_stage.py"


rule decode:
    """Decode one shard of the test audio."""
    input:
        plan.inputs("decode"),
    output:
        plan.summary("decode"),
    log:
        plan.log("decode"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("decode", 3000, per_mb=3),
        runtime=2880,
    params:
        job=plan.job("decode"),
    script:
        "../scripts/run_stage.py"


rule wer:
    """Score the hypotheses."""
    input:
        plan.inputs("wer"),
    output:
        plan.summary("wer"),
    log:
        plan.log("wer"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("wer", 1000, per_mb=0.1),
        runtime=60,
    params:
        job=plan.job("wer"),
    script:
        "../scripts/run_stage.py"


rule find:
    """Look for the keywords in one shard of the test audio."""
    input:
        plan.inputs("find"),
    output:
        plan.summary("find"),
    log:
        plan.log("find"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("find", 3000, per_mb=3),
        runtime=2880,
    params:
        job=plan.job("find"),
    script:
        "../scripts/run_stage.py"


rule keywords:
    """Score the keyword hits."""
    input:
        plan.inputs("keywords"),
    output:
        plan.summary("keywords"),
    log:
        plan.log("keywords"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("keywords", 1000, per_mb=0.1),
        runtime=60,
    params:
        job=plan.job("keywords"),
    script:
        "../scripts/run_stage.py"
