results = wiring.results


rule publish:
    """Write the best point's models, tables and report to results/<name>/, and have KenLM check."""
    input:
        sentences=per_point(made_by("seed", "sentences.txt")),
        keywords=per_point(made_by("seed", "keywords.txt")),
        queries=per_point(
            first_of(made_by("explore", "queries.json"), made_by("queries", "queries.json"))
        ),
        hits=per_point(first_of(made_by("explore", "hits.json"), made_by("search", "hits.json"))),
        curve=per_point(made_by("explore", "curve.json")),
        pages=per_point(made_by("select", "pages.jsonl.zst")),
        corpus=per_point(made_by("select", "corpus.txt")),
        corpus_stats=per_point(made_by("select", "corpus_stats.json")),
        written_seed=per_point(made_by("seed", "written.txt")),
        written=per_point(made_by("select", "written.txt.zst")),
        terms=per_point(TERMS),
        background=per_point(made_by("background", "model.bin")),
        tokenizer=per_point(given("tokenizer_file")),
        web=per_point(made_by("train", "web.bin")),
        seed_mixture=per_point(made_by("mix", "mixture.json", "seed")),
        mixture=per_point(made_by("prune", "mixture.json")),
        model=per_point(made_by("prune", "model.bin")),
        sample=per_point(made_by("perplexity", "sample.txt")),
        text_scores=per_point(made_by("perplexity", "scores.json")),
        lexicon=per_point(made_by("lexicon", "lexicon.dict", "adapted")),
        new_words=per_point(made_by("lexicon", "new_words.json", "adapted")),
        tuned=per_point(made_by("tune", "tuned.json", "adapted")),
        audio_scores=per_point(made_by("wer", "scores.json")),
        alignments=per_point(made_by("wer", "alignments.json")),
        base_transcripts=per_point(made_by("changes", "base.txt")),
        transcripts=per_point(made_by("changes", "adapted.txt")),
        changes=per_point(made_by("changes", "changes.json")),
        keyword_scores=per_point(made_by("keywords", "scores.json")),
    output:
        str(wiring.plan.stamp),
        results("adapted.arpa", "web.arpa", "corpus.txt", "corpus_sources.tsv"),
        results("config.yaml", "summary.txt", "vocabulary.tsv"),
        report(results("report.html", "metrics.json"), "../report/verdict.rst", "Verdict"),
        report(results("terms.tsv", "links.tsv"), "../report/statistics.rst", "Statistics"),
        results("sweep.tsv") if wiring.plan.is_sweep else [],
        results("adapted.dict", "new_words.tsv") if wiring.plan.has_lexicon else [],
        results("transcripts.txt", "changes.tsv") if wiring.plan.has_recordings else [],
    log:
        results("publish.log"),
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=memory(1000, per_mb=6),
        runtime=120,
    params:
        points=of_plan("points"),
        is_sweep=of_plan("is_sweep"),
        receipts=of_plan("receipts_by_point"),
        folder=of_plan("results"),
        job=job,
    shell:
        RUN_STAGE
