rule survivors:
    """Stop a sweep whose points have all failed, before it replaces earlier results."""
    input:
        plan.inputs("survivors"),
    output:
        plan.summary("survivors"),
    log:
        plan.log("survivors"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("survivors", 500, per_mb=0.001),
        runtime=30,
    params:
        job=plan.job("survivors"),
    script:
        "../scripts/run_stage.py"


rule publish:
    """Copy the best point's files to results/<name>/ and write the tables and the report."""
    input:
        plan.inputs("publish"),
    output:
        plan.stamp,
        plan.results("adapted.arpa", "web.arpa", "corpus.txt", "corpus_sources.tsv"),
        plan.results("config.yaml", "summary.txt", *plan.optional_results),
        report(
            plan.results("report.html", "metrics.json"),
            caption="../report/verdict.rst",
            category="Verdict",
        ),
        report(
            plan.results("terms.tsv", "links.tsv"),
            caption="../report/statistics.rst",
            category="Statistics",
        ),
    log:
        plan.results("publish.log"),
    conda:
        "../../envs/ngraft.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory("publish", 1000, per_mb=0.5),
        runtime=120,
    params:
        job=plan.job("publish"),
    script:
        "../scripts/run_stage.py"
