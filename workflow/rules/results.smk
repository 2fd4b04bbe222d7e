# These stages see all points of a sweep. `publish` links what they leave in `files` into the results.
# If a result is changed or removed, `all` asks for its stage's temporary output `repeat`.

RECEIPTS = receipts_of(
    "perplexity",
    "decoder_model",
    "second_pass",
    "tune",
    "wer",
    "changes",
    "keywords",
    upstream=True,
)


rule deliver:
    """Choose the best point, write its models as ARPA, and have KenLM check the adapted one."""
    input:
        receipts=per_point(where(lambda _: wiring.is_sweep, RECEIPTS)),
        mixture=per_point(made_by("prune", "mixture.json")),
        tuned=per_point(made_by("tune", "tuned.json", "adapted")),
        model=per_point(made_by("prune", "model.bin")),
        folder=per_point(
            where(delivers_decoders_model, made_by("decoder_model", "model", "adapted"))
        ),
        web=per_point(made_by("train", "web.bin")),
        background=per_point(made_by("background", "model.bin")),
        corpus=per_point(made_by("select", "corpus.txt")),
        sample=per_point(made_by("perplexity", "sample.txt")),
    output:
        files=directory(staged("deliver", "files")),
        choice=staged("deliver", "choice.json"),
        confirmation=staged("deliver", "kenlm.json"),
        repeat=temp(touch(staged("deliver", "repeat"))),
        receipt=staged("deliver", "summary.json"),
    log:
        staged("deliver", "stage.log"),
    benchmark:
        staged("deliver", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=6),
        runtime=minutes(60),
    params:
        depends_on("name"),  # two results folders must not share one file
        unchanged=constant(wiring.unchanged_points),
        job=job("deliver"),
    script:
        "../scripts/run_stage.py"


rule deliver_model:
    """Deliver the best point's model folder, terms and lexicon."""
    input:
        choice=made_by("deliver", "choice.json"),
        folder=per_point(first_of(made_by("second_pass", "model"), FIRST_PASS_FOLDER)),
        lexicon=per_point(made_by("lexicon", "lexicon.dict", "adapted")),
    output:
        files=directory(staged("deliver_model", "files")),
        repeat=temp(touch(staged("deliver_model", "repeat"))),
        receipt=staged("deliver_model", "summary.json"),
    log:
        staged("deliver_model", "stage.log"),
    benchmark:
        staged("deliver_model", "benchmark.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    params:
        name=setting("name"),
        job=job("deliver_model"),
    script:
        "../scripts/run_stage.py"


rule export:
    """Write the best point's model, lexicon and terms as other recognisers want them."""
    input:
        choice=made_by("deliver", "choice.json"),
        delivered=made_by("deliver", "files"),
        model=per_point(made_by("prune", "model.bin")),
        lexicon=per_point(made_by("lexicon", "lexicon.dict", "adapted")),
        corpus=per_point(made_by("select", "corpus.txt")),
        corpus_stats=per_point(made_by("select", "stats.json")),
        sentences=per_point(made_by("seed", "sentences.txt")),
        keywords=per_point(made_by("seed", "keywords.txt")),
        terms=per_point(TERMS),
        glossary=per_point(GLOSSARY),
        written_seed=per_point(made_by("seed", "written.txt")),
        written=per_point(made_by("select", "written.txt.zst")),
        tokenizer=per_point(given("tokenizer_file")),
    output:
        files=directory(staged("export", "files")),
        repeat=temp(touch(staged("export", "repeat"))),
        receipt=staged("export", "summary.json"),
    log:
        staged("export", "stage.log"),
    benchmark:
        staged("export", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=3),
        runtime=minutes(60),
    params:
        only_if_any_point("export"),
        per_point(depends_on(exports_version)),
        settings=per_point(setting("exporting")),
        job=job("export"),
    script:
        "../scripts/run_stage.py"


rule report:
    """Write the tables, the metrics and the report."""
    input:
        receipts=per_point(RECEIPTS),
        final_receipts=receipts_of("deliver", "deliver_model", "export"),
        choice=made_by("deliver", "choice.json"),
        confirmation=made_by("deliver", "kenlm.json"),
        mixture=per_point(made_by("prune", "mixture.json")),
        tuned=per_point(made_by("tune", "tuned.json", "adapted")),
        queries=per_point(
            first_of(made_by("explore", "queries.json"), made_by("queries", "queries.json"))
        ),
        hits=per_point(first_of(made_by("explore", "hits.json"), made_by("search", "hits.json"))),
        curve=per_point(made_by("explore", "curve.json")),
        pages=per_point(made_by("select", "pages.jsonl.zst")),
        corpus_stats=per_point(made_by("select", "stats.json")),
        terms=per_point(TERMS),
        seed_mixture=per_point(made_by("mix", "mixture.json", "seed")),
        text_scores=per_point(made_by("perplexity", "scores.json")),
        new_words=per_point(made_by("lexicon", "new_words.json", "adapted")),
        audio_scores=per_point(made_by("wer", "scores.json")),
        alignments=per_point(made_by("wer", "alignments.json")),
        base_transcripts=per_point(made_by("changes", "base.txt")),
        transcripts=per_point(made_by("changes", "adapted.txt")),
        changes=per_point(made_by("changes", "changes.json")),
        clips=per_point(made_by("changes", "clips")),
        keyword_scores=per_point(made_by("keywords", "scores.json")),
    output:
        files=directory(staged("report", "files")),
        repeat=temp(touch(staged("report", "repeat"))),
        receipt=staged("report", "summary.json"),
    log:
        staged("report", "stage.log"),
    benchmark:
        staged("report", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=30),
        runtime=minutes(30),
    params:
        points=per_point(sweep_point()),
        is_sweep=constant(wiring.is_sweep),
        job=job("report"),
    script:
        "../scripts/run_stage.py"
