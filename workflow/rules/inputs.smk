rule base:
    """Read the base model. With none, it is a model of no words."""
    input:
        source=given("base_model", at=model_path),
    output:
        model=staged("base", "model.bin"),
        words=staged("base", "words.json"),
        receipt=staged("base", "summary.json"),
    log:
        staged("base", "stage.log"),
    benchmark:
        staged("base", "benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        mem_mb=memory(700, per_mb=40),
        runtime=minutes(60),
    params:
        language=setting("language"),
        cache=untracked("cache"),
        job=job("base"),
    script:
        "../scripts/run_stage.py"


rule seed:
    """Read the seed and hold out dev text."""
    input:
        sources=given(seeds_with_text),
        heard=made_by("transcript_seed", "sentences.txt"),
        heard_searched=made_by("transcript_seed", "searched.txt"),
        dev_sources=given("dev"),
        base_words=made_by("base", "words.json"),
    output:
        sentences=staged("seed", "sentences.txt"),
        keywords=staged("seed", "keywords.txt"),
        searched=staged("seed", "searched.txt"),
        searched_keywords=staged("seed", "searched_keywords.txt"),
        written=staged("seed", "written.txt"),
        training=staged("seed", "training.txt"),
        dev=staged("seed", "dev.txt"),
        tuning=staged("seed", "tuning.txt"),
        sample=staged("seed", "sample.txt"),
        acronyms=staged("seed", "acronyms.json"),
        receipt=staged("seed", "summary.json"),
    log:
        staged("seed", "stage.log"),
    benchmark:
        staged("seed", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700, per_mb=20),
        runtime=minutes(30),
    params:
        kind=setting("seed_kind"),
        wording=setting("wording"),
        reading=setting("reading"),
        normalise=setting("normalize.seed"),
        holdout=setting("mix.holdout"),
        trust_transcript=setting("mix.transcript_model"),
        check_language=untracked("filter.checks_language"),
        searches=setting(searches),
        job=job("seed"),
    script:
        "../scripts/run_stage.py"


rule glossary:
    """Read the user's list of terms. Only decoding and the exports depend on it."""
    input:
        terms=given("terms"),
        pronunciations=given("g2p.pronunciations"),
    output:
        entries=staged("glossary", "glossary.json"),
        receipt=staged("glossary", "summary.json"),
    log:
        staged("glossary", "stage.log"),
    benchmark:
        staged("glossary", "benchmark.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(500),
        runtime=minutes(10),
    params:
        only_if("terms"),
        wording=setting("wording"),
        chosen=setting("terms_format"),
        job=job("glossary"),
    script:
        "../scripts/run_stage.py"


rule test_text:
    """Normalise the test text."""
    input:
        sources=given("evaluate.text"),
        audio=given_audio("evaluate.audio"),
        dev_audio=given_audio("evaluate.dev_audio"),
        base_words=made_by("base", "words.json"),
    output:
        texts=staged("test_text", "texts.json"),
        everything=staged("test_text", "all.txt"),
        receipt=staged("test_text", "summary.json"),
    log:
        staged("test_text", "stage.log"),
    benchmark:
        staged("test_text", "benchmark.tsv")
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=minutes(30),
    params:
        wording=setting("wording"),
        reading=setting("reading"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job("test_text"),
    script:
        "../scripts/run_stage.py"
