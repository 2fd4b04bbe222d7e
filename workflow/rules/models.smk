rule train:
    """Train a model per tier."""
    input:
        plan.inputs("train"),
    output:
        plan.summary("train"),
    log:
        plan.log("train"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 2
    resources:
        mem_mb=plan.memory("train", 600, per_mb=25),
        runtime=720,
    params:
        job=plan.job("train"),
    script:
        "../scripts/run_stage.py"


rule mix:
    """Tune the weights and mix."""
    input:
        plan.inputs("mix"),
    output:
        plan.summary("mix"),
    log:
        plan.log("mix"),
    conda:
        "../../envs/ngraft.yaml"
    threads: plan.mix_threads
    resources:
        mem_mb=plan.memory("mix", 700, per_mb=6),
        runtime=240,
    params:
        job=plan.job("mix"),
    script:
        "../scripts/run_stage.py"


rule prune:
    """Prune if asked, and write ARPA."""
    input:
        plan.inputs("prune"),
    output:
        plan.summary("prune"),
    log:
        plan.log("prune"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 2
    resources:
        mem_mb=plan.memory("prune", 700, per_mb=4),
        runtime=240,
    params:
        job=plan.job("prune"),
    script:
        "../scripts/run_stage.py"


rule g2p:
    """Learn letter-to-sound rules from the lexicon."""
    input:
        plan.inputs("g2p"),
    output:
        plan.summary("g2p"),
    log:
        plan.log("g2p"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("g2p", 1200, per_mb=0.1),
        runtime=120,
    params:
        job=plan.job("g2p"),
    script:
        "../scripts/run_stage.py"


rule lexicon:
    """Pronounce the words of a model."""
    input:
        plan.inputs("lexicon"),
    output:
        plan.summary("lexicon"),
    log:
        plan.log("lexicon"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("lexicon", 1200, per_mb=1),
        runtime=240,
    params:
        job=plan.job("lexicon"),
    script:
        "../scripts/run_stage.py"
