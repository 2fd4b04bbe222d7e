rule normalise:
    """Turn paragraphs into spoken sentences."""
    input:
        extracted=made_by("extract", "pages-{shard}.jsonl.zst"),
        base_words=made_by("base", "words.json"),
    output:
        pages=staged("normalise", "pages-{shard}.jsonl.zst"),
        acronyms=staged("normalise", "acronyms-{shard}.json"),
    log:
        staged("normalise", "shard-{shard}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600),
        runtime=720,
    params:
        wording=setting("wording"),
        job=job,
    shell:
        RUN_STAGE


rule score:
    """Attach language and perplexity scores."""
    input:
        normalised=made_by("normalise", "pages-{shard}.jsonl.zst"),
        seed=made_by("seed", "sample.txt"),
        base=made_by("base", "model.bin"),
        language_model=given("filter.language_model"),
    output:
        pages=staged("score", "pages-{shard}.jsonl.zst"),
    log:
        staged("score", "shard-{shard}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(800, per_mb=0.5),
        runtime=720,
    params:
        unigram=setting("filter.unigram_scoring"),
        order=setting("queries.order"),
        language=setting("language"),
        job=job,
    shell:
        RUN_STAGE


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
        corpus_stats=staged("select", "corpus_stats.json"),
        pages=staged("select", "pages.jsonl.zst"),
    log:
        staged("select", "stage.log"),
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(800, per_mb=4),
        runtime=720,
    params:
        settings=setting("filter"),
        job=job,
    shell:
        RUN_STAGE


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
    log:
        staged("vocabulary", "stage.log"),
    priority: -1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700, per_mb=2),
        runtime=30,
    params:
        wording=setting("wording"),
        job=job,
    shell:
        RUN_STAGE
