rule background:
    """Without a base model, train one on the broad pages."""
    input:
        corpus=made_by("select", "corpus.txt"),
        corpus_stats=made_by("select", "stats.json"),
        seed=made_by("seed", "training.txt"),
        sample=made_by("seed", "sample.txt"),
    output:
        model=staged("background", "model.bin"),
        words=staged("background", "words.json"),
        receipt=staged("background", "summary.json"),
    log:
        staged("background", "stage.log"),
    benchmark:
        staged("background", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600, per_mb=20),
        runtime=minutes(60),
    params:
        only_if("lacks_base"),
        language=setting("language"),
        order=setting("train.order"),
        job=job("background"),
    script:
        "../scripts/run_stage.py"


rule train:
    """Train a model per tier."""
    input:
        corpus=made_by("select", "corpus.txt"),
        corpus_stats=made_by("select", "stats.json"),
        seed=made_by("seed", "training.txt"),
        base_words=made_by("base", "words.json"),
        lexicon=where(limits_words_to_lexicon, given("lexicon", at=lexicon_path)),
    output:
        tiers=directory(staged("train", "tiers")),
        web=staged("train", "web.bin"),
        counts=staged("train", "counts.json"),
        receipt=staged("train", "summary.json"),
    log:
        staged("train", "stage.log"),
    benchmark:
        staged("train", "benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: threads_if(2, searches)
    resources:
        mem_mb=memory(1000, per_mb=12),
        runtime=minutes(120),
    params:
        settings=setting("train"),
        with_seed=setting("mix.seed_model"),
        job=job("train"),
    script:
        "../scripts/run_stage.py"


rule mix:
    """Tune the weights and mix. The small mix without the web runs beside the search."""
    input:
        base=BASE,
        seed=made_by("seed", "training.txt"),
        dev=made_by("seed", "dev.txt"),
        tuning=made_by("seed", "tuning.txt"),
        tiers=for_system(adapted=TIERS),
    output:
        model=staged("mix", "model.bin"),
        mixture=staged("mix", "mixture.json"),
        receipt=staged("mix", "summary.json"),
    log:
        staged("mix", "stage.log"),
    benchmark:
        staged("mix", "benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: lambda wildcards, input: 2 if input.tiers else 1
    resources:
        mem_mb=memory(700, per_mb=8),
        runtime=minutes(60),
    params:
        settings=setting("mix"),
        order=setting("train.order"),
        has_dev_text=setting(has_dev_text),
        job=job("mix"),
    script:
        "../scripts/run_stage.py"


rule prune:
    """Prune if asked."""
    input:
        whole=made_by("mix", "model.bin", "adapted"),
        weights=made_by("mix", "mixture.json", "adapted"),
        base=BASE,
        seed=made_by("seed", "training.txt"),
        dev=made_by("seed", "dev.txt"),
        tuning=made_by("seed", "tuning.txt"),
        tiers=TIERS,
    output:
        model=staged("prune", "model.bin"),
        mixture=staged("prune", "mixture.json"),
        receipt=staged("prune", "summary.json"),
    log:
        staged("prune", "stage.log"),
    benchmark:
        staged("prune", "benchmark.tsv")
    conda:
        ENVIRONMENT
    threads: threads_if(2, prunes)
    resources:
        mem_mb=memory(700, per_mb=6),
        runtime=minutes(60),
    params:
        settings=setting("prune"),
        mixing=setting("mix"),
        order=setting("train.order"),
        job=job("prune"),
    script:
        "../scripts/run_stage.py"


rule g2p:
    """Learn letter-to-sound rules from the lexicon."""
    input:
        lexicon=given("lexicon", at=lexicon_path),
    output:
        model=staged("g2p", "model.bin"),
        receipt=staged("g2p", "summary.json"),
    log:
        staged("g2p", "stage.log"),
    benchmark:
        staged("g2p", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1200),
        runtime=minutes(60),
    params:
        only_if("g2p.enabled"),
        language=setting("language"),
        cache=untracked("cache"),
        job=job("g2p"),
    script:
        "../scripts/run_stage.py"


rule lexicon:
    """Pronounce the words of a system's model."""
    input:
        g2p=made_by("g2p", "model.bin"),
        given=given("lexicon", at=lexicon_path),
        own=given("g2p.pronunciations"),
        model=MODEL,
        base_words=made_by("base", "words.json"),
        seed=beyond_base(made_by("seed", "training.txt")),
        dev=beyond_base(made_by("seed", "dev.txt")),
        seed_acronyms=beyond_base(made_by("seed", "acronyms.json")),
        web_counts=for_system(adapted=made_by("train", "counts.json")),
        web_acronyms=for_system(adapted=made_by("normalise", "acronyms-{shard}.json")),
    output:
        lexicon=staged("lexicon", "lexicon.dict"),
        new_words=staged("lexicon", "new_words.json"),
        receipt=staged("lexicon", "summary.json"),
    log:
        staged("lexicon", "stage.log"),
    benchmark:
        staged("lexicon", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1200, per_mb=1),
        runtime=minutes(60),
    params:
        only_if("lexicon"),
        job=job("lexicon"),
    script:
        "../scripts/run_stage.py"
