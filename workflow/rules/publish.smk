rule publish:
    """Swap the finished files into results/<name>/, and set aside what the user has changed."""
    input:
        [str(each.receipt) for each in wiring.plan.final_jobs],
    output:
        results(wiring.publication.manifest.name),
        results("adapted.arpa", "web.arpa", "corpus.txt", "corpus_sources.tsv"),
        results("config.yaml", "summary.txt", "vocabulary.tsv"),
        results("model/manifest.json", "model/vocabulary.tsv"),
        report(results("report.html", "metrics.json"), "../report/verdict.rst", "Verdict"),
        report(results("terms.tsv", "links.tsv"), "../report/statistics.rst", "Statistics"),
        results("sweep.tsv") if wiring.is_sweep else [],
        results("adapted.dict", "new_words.tsv") if wiring.has_lexicon else [],
        results("transcripts.txt", "changes.tsv") if wiring.has_recordings else [],
    log:
        str(wiring.folders.stages / "publish" / f"{wiring.folders.results.name}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        publication=lambda wildcards, input: wiring.publication,
    script:
        "../scripts/publish.py"
