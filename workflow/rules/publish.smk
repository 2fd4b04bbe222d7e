# Files of the results folder. Snakemake leaves them in place until `publish` succeeds.
kept = lambda names: [update(str(wiring.folders.results / name)) for name in names]


rule publish:
    """Swap the finished files into results/<name>/, and set aside what the user has changed."""
    input:
        wiring.publish_inputs,
    output:
        kept(["adapted.arpa", "web.arpa", "corpus.txt", "corpus_sources.tsv"]),
        kept(["config.yaml", "summary.txt", "vocabulary.tsv"]),
        kept(["model/manifest.json", "model/vocabulary.tsv"]),
        report(kept(["report.html", "metrics.json"]), "../report/verdict.rst", "Verdict"),
        report(kept(["terms.tsv", "links.tsv"]), "../report/statistics.rst", "Statistics"),
        kept(["sweep.tsv"]) if wiring.is_sweep else [],
        kept(["adapted.dict", "new_words.tsv"]) if wiring.has_lexicon else [],
        kept(["transcripts.txt", "changes.tsv"]) if wiring.has_recordings else [],
    log:
        str(wiring.folders.stages / "publish" / f"{wiring.folders.results.name}.log"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        publication=lambda wildcards, input: wiring.publication,
    script:
        "../scripts/publish.py"
