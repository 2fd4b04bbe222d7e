rule transcribe:
    """Transcribe one shard of the seed's recordings with a system."""
    input:
        sources=given(seeds_with_recordings),
        folder=MODEL_FOLDER,
        second_pass=for_system(adapted=made_by("second_pass", "model")),
    output:
        words=staged("transcribe", "words-{shard}.json"),
        receipt=staged("transcribe", "summary-{shard}.json"),
    log:
        staged("transcribe", "shard-{shard}.log"),
    benchmark:
        staged("transcribe", "benchmark-{shard}.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=decoder_memory,
        gpu=decoder_gpus,
        runtime=minutes(240),
    params:
        only_if(seeds_with_recordings),
        settings=setting("evaluate.decoding"),
        language=setting("language"),
        cache=untracked("cache"),
        neural=untracked("evaluate.rescore"),
        job=job("transcribe"),
    script:
        "../scripts/run_stage.py"


rule transcript_seed:
    """Make sentences of the base's transcript, and choose the words that may be searched for."""
    input:
        heard=made_by("transcribe", "words-{shard}.json", "base"),
        base=made_by("base", "model.bin"),
        base_words=made_by("base", "words.json"),
    output:
        sentences=staged("transcript_seed", "sentences.txt"),
        searched=staged("transcript_seed", "searched.txt"),
        words=staged("transcript_seed", "words.txt"),
        receipt=staged("transcript_seed", "summary.json"),
    log:
        staged("transcript_seed", "stage.log"),
    benchmark:
        staged("transcript_seed", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(700, per_mb=4),
        runtime=minutes(30),
    params:
        only_if(seeds_with_recordings),
        wording=setting("wording"),
        disclosure=setting(disclosure_of),
        job=job("transcript_seed"),
    script:
        "../scripts/run_stage.py"


rule changes:
    """Find where the adapted system hears the recordings otherwise than the base."""
    input:
        sources=given(seeds_with_recordings),
        base=made_by("transcribe", "words-{shard}.json", "base"),
        adapted=made_by("transcribe", "words-{shard}.json", "adapted"),
    output:
        before=staged("changes", "base.txt"),
        after=staged("changes", "adapted.txt"),
        changes=staged("changes", "changes.json"),
        clips=directory(staged("changes", "clips")),
        receipt=staged("changes", "summary.json"),
    log:
        staged("changes", "stage.log"),
    benchmark:
        staged("changes", "benchmark.tsv")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000, per_mb=10),
        runtime=minutes(120),
    params:
        only_if(seeds_with_recordings),
        wording=setting("wording"),
        allow_commands=setting("evaluate.allow_commands"),
        job=job("changes"),
    script:
        "../scripts/run_stage.py"
