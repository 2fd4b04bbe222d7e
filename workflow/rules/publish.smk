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
        mem_mb=plan.memory("publish", 1000, per_mb=1),
        runtime=120,
    params:
        job=plan.job("publish"),
    script:
        "../scripts/run_stage.py"
