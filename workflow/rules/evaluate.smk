rule perplexity:
    """Score the test text, and choose the sentences on which KenLM checks the delivered file."""
    input:
        texts=made_by("test_text", "texts.json"),
        test=made_by("test_text", "all.txt"),
        seed=made_by("seed", "training.txt"),
        dev=made_by("seed", "dev.txt"),
        tuning=made_by("seed", "tuning.txt"),
        base=BASE,
        with_seed=made_by("mix", "model.bin", "seed"),
        adapted=made_by("prune", "model.bin"),
    output:
        scores=staged("perplexity", "scores.json"),
        sample=staged("perplexity", "sample.txt"),
        receipt=staged("perplexity", "summary.json"),
    log:
        staged("perplexity", "stage.log"),
    benchmark:
        staged("perplexity", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600, per_mb=2),
        runtime=minutes(60),
    params:
        job=job("perplexity"),
    script:
        "../scripts/run_stage.py"


rule decoder_model:
    """Make a system's model folder. The adapted one is delivered, so it serves any decoder."""
    input:
        acoustic_model=given("evaluate.acoustic_folder"),
        model=for_system(base=where(decoder_needs_model, MODEL), seed=MODEL, adapted=MODEL),
        lexicon=first_of(for_system(adapted=LEXICON), where(decoder_needs_lexicon, LEXICON)),
        base=where(has_general_base, for_system(seed=where(decoder_fuses, BASE), adapted=BASE)),
        terms=for_system(adapted=TERMS),
        glossary=for_system(adapted=GLOSSARY),
        mixture=for_system(
            seed=made_by("mix", "mixture.json"), adapted=made_by("prune", "mixture.json")
        ),
    output:
        folder=directory(staged("decoder_model", "model")),
        receipt=staged("decoder_model", "summary.json"),
    log:
        staged("decoder_model", "stage.log"),
    benchmark:
        staged("decoder_model", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=10),
        runtime=minutes(60),
    params:
        depends_on(decoder_version),
        settings=setting("evaluate.decoding", ignore=["device", "allow_commands"]),
        revision=setting(acoustic_revision),
        wording=setting("wording"),
        job=job("decoder_model"),
    script:
        "../scripts/run_stage.py"


rule tune:
    """Tune a system's decoder on dev audio."""
    input:
        audio=given_audio("evaluate.dev_audio"),
        untuned=made_by("decoder_model", "model"),
    output:
        folder=directory(staged("tune", "model")),
        tuned=staged("tune", "tuned.json"),
        receipt=staged("tune", "summary.json"),
    log:
        staged("tune", "stage.log"),
    benchmark:
        staged("tune", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        only_if("evaluate.dev_audio"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=untracked("cache"),
        job=job("tune"),
    script:
        "../scripts/run_stage.py"


rule decode:
    """Decode one shard of the test audio with a system."""
    input:
        audio=given_audio("evaluate.audio"),
        folder=MODEL_FOLDER,
    output:
        words=staged("decode", "words-{shard}.json"),
        receipt=staged("decode", "summary-{shard}.json"),
    log:
        staged("decode", "shard-{shard}.log"),
    benchmark:
        staged("decode", "benchmark-{shard}.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        settings=setting("evaluate.decoding"),
        language=setting("language"),
        cache=untracked("cache"),
        job=job("decode"),
    script:
        "../scripts/run_stage.py"


rule second_pass:
    """Add the second pass to the adapted system's folder, and tune it on dev audio."""
    input:
        neural_model=given("evaluate.rescore_folder"),
        audio=given_audio("evaluate.dev_audio"),
        first_pass=FIRST_PASS_FOLDER,
        corpus=made_by("select", "corpus.txt"),
    output:
        folder=directory(staged("second_pass", "model")),
        receipt=staged("second_pass", "summary.json"),
    log:
        staged("second_pass", "stage.log"),
    benchmark:
        staged("second_pass", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        only_if("evaluate.rescore"),
        depends_on(rescorer_revision),
        neural=setting("evaluate.rescore"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=untracked("cache"),
        job=job("second_pass"),
    script:
        "../scripts/run_stage.py"


rule rescore:
    """Decode one shard of the test audio in two passes, and find the best of each list."""
    input:
        audio=given_audio("evaluate.audio"),
        folder=made_by("second_pass", "model"),
    output:
        words=staged("rescore", "words-{shard}.json"),
        oracle=staged("rescore", "oracle-{shard}.json"),
        receipt=staged("rescore", "summary-{shard}.json"),
    log:
        staged("rescore", "shard-{shard}.log"),
    benchmark:
        staged("rescore", "benchmark-{shard}.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        only_if("evaluate.rescore"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=untracked("cache"),
        neural=untracked("evaluate.rescore"),
        job=job("rescore"),
    script:
        "../scripts/run_stage.py"


rule wer:
    """Score the hypotheses."""
    input:
        audio=given_audio("evaluate.audio"),
        base_words=first_of(made_by("background", "words.json"), made_by("base", "words.json")),
        terms=TERMS,
        glossary=GLOSSARY,
        base=made_by("decode", "words-{shard}.json", "base"),
        seed=made_by("decode", "words-{shard}.json", "seed"),
        adapted=made_by("decode", "words-{shard}.json", "adapted"),
        rescored=made_by("rescore", "words-{shard}.json"),
        oracle=made_by("rescore", "oracle-{shard}.json"),
    output:
        scores=staged("wer", "scores.json"),
        alignments=staged("wer", "alignments.json"),
        receipt=staged("wer", "summary.json"),
    log:
        staged("wer", "stage.log"),
    benchmark:
        staged("wer", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=minutes(60),
    params:
        only_if("evaluate.audio"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job("wer"),
    script:
        "../scripts/run_stage.py"


rule find:
    """Look for the keywords in one shard of the test audio with a system."""
    input:
        audio=given_audio("evaluate.audio"),
        keywords=given("evaluate.keywords"),
        folder=MODEL_FOLDER,
    output:
        hits=staged("find", "hits-{shard}.json"),
        receipt=staged("find", "summary-{shard}.json"),
    log:
        staged("find", "shard-{shard}.log"),
    benchmark:
        staged("find", "benchmark-{shard}.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        reading=setting("reading"),
        cache=untracked("cache"),
        job=job("find"),
    script:
        "../scripts/run_stage.py"


rule keywords:
    """Score the keyword hits."""
    input:
        audio=given_audio("evaluate.audio"),
        keywords=given("evaluate.keywords"),
        word_times=given("evaluate.word_times"),
        base=made_by("find", "hits-{shard}.json", "base"),
        adapted=made_by("find", "hits-{shard}.json", "adapted"),
    output:
        scores=staged("keywords", "scores.json"),
        receipt=staged("keywords", "summary.json"),
    log:
        staged("keywords", "stage.log"),
    benchmark:
        staged("keywords", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=minutes(60),
    params:
        only_if("evaluate.keywords"),
        wording=setting("wording"),
        reading=setting("reading"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job("keywords"),
    script:
        "../scripts/run_stage.py"
