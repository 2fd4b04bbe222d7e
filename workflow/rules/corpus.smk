rule normalise:
    """Turn paragraphs into spoken sentences."""
    input:
        extracted=made_by("extract", "pages-{shard}.jsonl.zst"),
        base_words=made_by("base", "words.json"),
    output:
        pages=staged("normalise", "pages-{shard}.jsonl.zst"),
        acronyms=staged("normalise", "acronyms-{shard}.json"),
        receipt=staged("normalise", "summary-{shard}.json"),
    log:
        staged("normalise", "shard-{shard}.log"),
    benchmark:
        staged("normalise", "benchmark-{shard}.tsv")
    priority: 1
    group:
        "pages"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600),
        runtime=minutes(60),
    params:
        only_if(searches),
        wording=setting("wording"),
        job=job("normalise"),
    script:
        "../scripts/run_stage.py"


rule score:
    """Attach language and perplexity scores."""
    input:
        normalised=made_by("normalise", "pages-{shard}.jsonl.zst"),
        seed=made_by("seed", "sample.txt"),
        base=made_by("base", "model.bin"),
        language_model=given("filter.language_model"),
    output:
        pages=staged("score", "pages-{shard}.jsonl.zst"),
        receipt=staged("score", "summary-{shard}.json"),
    log:
        staged("score", "shard-{shard}.log"),
    benchmark:
        staged("score", "benchmark-{shard}.tsv")
    group:
        "pages"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(800, per_mb=0.5),
        runtime=minutes(60),
    params:
        only_if(searches),
        unigram=setting("filter.unigram_scoring"),
        order=setting("queries.order"),
        language=setting("language"),
        job=job("score"),
    script:
        "../scripts/run_stage.py"


rule select:
    """Filter, remove duplicates and rank into tiers."""
    input:
        scored=made_by("score", "pages-{shard}.jsonl.zst"),
        seed=made_by("seed", "sample.txt"),
        dev=made_by("seed", "dev.txt"),
        test=made_by("test_text", "all.txt"),
        base_words=made_by("base", "words.json"),
    output:
        corpus=staged("select", "corpus.txt"),
        written=staged("select", "written.txt.zst"),
        corpus_stats=staged("select", "stats.json"),
        pages=staged("select", "pages.jsonl.zst"),
        receipt=staged("select", "summary.json"),
    log:
        staged("select", "stage.log"),
    benchmark:
        staged("select", "benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: threads_if(4, searches)
    resources:
        mem_mb=memory(800, per_mb=4),
        runtime=minutes(120),
    params:
        settings=setting("filter"),
        job=job("select"),
    script:
        "../scripts/run_stage.py"


rule vocabulary:
    """List the domain's terms and phrases, as written and as spoken. It waits for a free core."""
    input:
        seed=made_by("seed", "written.txt"),
        keywords=made_by("seed", "keywords.txt"),
        pages=made_by("select", "written.txt.zst"),
        base=BASE,
        base_words=made_by("base", "words.json"),
    output:
        terms=staged("vocabulary", "terms.json"),
        receipt=staged("vocabulary", "summary.json"),
    log:
        staged("vocabulary", "stage.log"),
    benchmark:
        staged("vocabulary", "benchmark.tsv")
    priority: -1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700, per_mb=2),
        runtime=minutes(30),
    params:
        wording=setting("wording"),
        job=job("vocabulary"),
    script:
        "../scripts/run_stage.py"
