rule queries:
    """Choose the queries."""
    input:
        plan.inputs("queries"),
    output:
        plan.summary("queries"),
    log:
        plan.log("queries"),
    # Every later stage waits for it.
    priority: 1
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("queries", 400, per_mb=60),
        runtime=30,
    params:
        job=plan.job("queries"),
    script:
        "../scripts/run_stage.py"


rule index:
    """Index local pages."""
    input:
        plan.inputs("index"),
    output:
        plan.summary("index"),
    log:
        plan.log("index"),
    # It needs all cores, and would otherwise wait until every other early job is done.
    priority: 1
    conda:
        "../../envs/ngraft.yaml"
    threads: 4
    resources:
        mem_mb=plan.memory("index", 1500, per_mb=0.1),
        runtime=1440,
    params:
        job=plan.job("index"),
    script:
        "../scripts/run_stage.py"


rule search:
    """Ask the search engines."""
    input:
        plan.inputs("search"),
    output:
        plan.summary("search"),
    log:
        plan.log("search"),
    priority: 1
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("search", 800, per_mb=100),
        runtime=1440,
    params:
        job=plan.job("search"),
    script:
        "../scripts/run_stage.py"


rule fetch:
    """Fetch one shard of hosts. It waits on the network, so it takes no core."""
    input:
        plan.inputs("fetch"),
    output:
        plan.summary("fetch"),
    log:
        plan.log("fetch"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 0
    resources:
        mem_mb=plan.memory("fetch", 800, per_mb=100),
        runtime=2880,
    params:
        job=plan.job("fetch"),
    script:
        "../scripts/run_stage.py"


rule extract:
    """Extract paragraphs."""
    input:
        plan.inputs("extract"),
    output:
        plan.summary("extract"),
    log:
        plan.log("extract"),
    # Earlier page stages go first, so that no core is left alone with a whole last shard.
    priority: 2
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("extract", 1000, per_mb=0.1),
        runtime=720,
    params:
        job=plan.job("extract"),
    script:
        "../scripts/run_stage.py"
