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
    log:
        staged("perplexity", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(600, per_mb=2),
        runtime=60,
    params:
        job=job,
    shell:
        RUN_STAGE


rule decoder_model:
    """Convert a system's model for the decoder."""
    input:
        given("evaluate.acoustic_folder"),
        model=for_system(base=where(decoder_needs_model, MODEL), seed=MODEL, adapted=MODEL),
        lexicon=where(decoder_needs_lexicon, made_by("lexicon", "lexicon.dict")),
        base=where(decoder_is_seq2seq, beyond_base(BASE)),
        terms=where(decoder_is_seq2seq, for_system(adapted=TERMS)),
    output:
        files=directory(staged("decoder_model", "files")),
    log:
        staged("decoder_model", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=10),
        runtime=120,
    params:
        decoder=setting("evaluate.decoder"),
        wording=setting("wording"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule tune:
    """Tune a system's decoder on dev audio."""
    input:
        audio=given_audio("evaluate.dev_audio"),
        files=made_by("decoder_model", "files"),
    output:
        tuned=staged("tune", "tuned.json"),
    log:
        staged("tune", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4000),
        runtime=2880,
    params:
        only_if("evaluate.dev_audio"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule decode:
    """Decode one shard of the test audio with a system."""
    input:
        audio=given_audio("evaluate.audio"),
        files=made_by("decoder_model", "files"),
        tuned=made_by("tune", "tuned.json"),
    output:
        words=staged("decode", "words-{shard}.json"),
    log:
        staged("decode", "shard-{shard}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4000),
        runtime=2880,
    params:
        settings=setting("evaluate.decoding"),
        language=setting("language"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule second_pass:
    """Set up the rescoring of the adapted system, and tune it on dev audio."""
    input:
        given("evaluate.rescore_folder"),
        audio=given_audio("evaluate.dev_audio"),
        files=made_by("decoder_model", "files", "adapted"),
        tuned=made_by("tune", "tuned.json", "adapted"),
        model=made_by("prune", "model.bin"),
        terms=TERMS,
        corpus=made_by("select", "corpus.txt"),
    output:
        plan=staged("second_pass", "plan.json"),
    log:
        staged("second_pass", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6000),
        runtime=2880,
    params:
        only_if("evaluate.rescore"),
        neural=setting("evaluate.rescore"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule rescore:
    """Decode one shard of the test audio in two passes, and find the best of each list."""
    input:
        audio=given_audio("evaluate.audio"),
        files=made_by("decoder_model", "files", "adapted"),
        tuned=made_by("tune", "tuned.json", "adapted"),
        model=made_by("prune", "model.bin"),
        plan=made_by("second_pass", "plan.json"),
    output:
        words=staged("rescore", "words-{shard}.json"),
        oracle=staged("rescore", "oracle-{shard}.json"),
    log:
        staged("rescore", "shard-{shard}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6000),
        runtime=2880,
    params:
        only_if("evaluate.rescore"),
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule wer:
    """Score the hypotheses."""
    input:
        audio=given_audio("evaluate.audio"),
        base_words=first_of(made_by("background", "words.json"), made_by("base", "words.json")),
        terms=TERMS,
        base=made_by("decode", "words-{shard}.json", "base"),
        seed=made_by("decode", "words-{shard}.json", "seed"),
        adapted=made_by("decode", "words-{shard}.json", "adapted"),
        rescored=made_by("rescore", "words-{shard}.json"),
        oracle=made_by("rescore", "oracle-{shard}.json"),
    output:
        scores=staged("wer", "scores.json"),
        alignments=staged("wer", "alignments.json"),
    log:
        staged("wer", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=60,
    params:
        only_if("evaluate.audio"),
        wording=setting("wording"),
        equivalents=setting("evaluate.equivalents"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job,
    shell:
        RUN_STAGE


rule find:
    """Look for the keywords in one shard of the test audio with a system."""
    input:
        audio=given_audio("evaluate.audio"),
        keywords=given("evaluate.keywords"),
        files=made_by("decoder_model", "files"),
        tuned=made_by("tune", "tuned.json"),
    output:
        hits=staged("find", "hits-{shard}.json"),
    log:
        staged("find", "shard-{shard}.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4000),
        runtime=2880,
    params:
        settings=setting("evaluate.decoding"),
        wording=setting("wording"),
        reading=setting("reading"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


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
    log:
        staged("keywords", "stage.log"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=60,
    params:
        only_if("evaluate.keywords"),
        wording=setting("wording"),
        reading=setting("reading"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job,
    shell:
        RUN_STAGE
