PACE = ["requests_per_minute", "retries", "retry_wait"]
MANNERS = ["contact", "delay", "connections", "patience"]


rule queries:
    """Choose n-grams or lines as queries. Every later stage waits for them."""
    input:
        sentences=made_by("seed", "searched.txt"),
        keywords=made_by("seed", "searched_keywords.txt"),
    output:
        queries=staged("queries", "queries.json"),
    log:
        staged("queries", "stage.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(400, per_mb=60),
        runtime=30,
    params:
        settings=setting("queries"),
        job=job,
    shell:
        RUN_STAGE


rule index:
    """Index local pages. It needs all cores, so it goes before the small jobs."""
    input:
        folders=given("search.local_pages"),
    output:
        locations=staged("index", "locations.txt"),
    log:
        staged("index", "stage.log"),
    priority: 1
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(1500),
        runtime=1440,
    params:
        only_if("search.local_pages"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule scan:
    """Keep the documents of one shard of bulk text that are most like the seed."""
    input:
        given("search.corpus_files"),
        sentences=made_by("seed", "searched.txt"),
        keywords=made_by("seed", "searched_keywords.txt"),
    output:
        texts=staged("scan", "texts-{shard}.wet"),
        pages=staged("scan", "pages-{shard}.jsonl.zst"),
    log:
        staged("scan", "shard-{shard}.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500),
        runtime=2880,
    params:
        only_if("search.corpora"),
        corpora=setting("search.corpora", aside=PACE),
        job=job,
    shell:
        RUN_STAGE


rule explore:
    """Search for salient terms and fetch, in rounds. It stands in for `queries` and `search`."""
    input:
        made_by("index", "locations.txt"),
        given("search.url_files"),
        given("search.archives"),
        scanned=made_by("scan", "pages-{shard}.jsonl.zst"),
        sentences=made_by("seed", "searched.txt"),
        keywords=made_by("seed", "searched_keywords.txt"),
        seed=made_by("seed", "sample.txt"),
        dev=made_by("seed", "tuning.txt"),
        private=made_by("transcript_seed", "words.txt"),
        base=made_by("base", "model.bin"),
        base_words=made_by("base", "words.json"),
    output:
        queries=staged("explore", "queries.json"),
        pages=staged("explore", "pages.jsonl.zst"),
        hits=staged("explore", "hits.json"),
        curve=staged("explore", "curve.json"),
    log:
        staged("explore", "stage.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=2),
        runtime=2880,
    params:
        only_if("queries.in_rounds"),
        engines=setting("search.engine", aside=PACE),
        settings=setting("queries"),
        fetching=setting("fetch", aside=MANNERS),
        extracting=setting("extract"),
        wording=setting("wording"),
        online=aside(online_engines),
        consent=aside("search.consent"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule search:
    """Ask the search engines."""
    input:
        made_by("index", "locations.txt"),
        given("search.url_files"),
        given("search.archives"),
        scanned=made_by("scan", "pages-{shard}.jsonl.zst"),
        queries=made_by("queries", "queries.json"),
        private=made_by("transcript_seed", "words.txt"),
    output:
        pages=staged("search", "pages.jsonl.zst"),
        hits=staged("search", "hits.json"),
    log:
        staged("search", "stage.log"),
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(800, per_mb=100),
        runtime=1440,
    params:
        settings=setting("search.engine", aside=PACE),
        language=setting("language"),
        contact=aside("fetch.contact"),
        online=aside(online_engines),
        consent=aside("search.consent"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule fetch:
    """Fetch one shard of hosts. It waits on the network, so it takes no core."""
    input:
        found=FOUND,
    output:
        pages=staged("fetch", "pages-{shard}.jsonl.zst"),
    log:
        staged("fetch", "shard-{shard}.log"),
    conda:
        ENVIRONMENT
    threads: 0
    resources:
        mem_mb=memory(800, per_mb=100),
        runtime=2880,
    params:
        settings=setting("fetch", aside=MANNERS),
        language=setting("language"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE


rule extract:
    """Extract paragraphs. Early page stages go first, so that both cores end together."""
    input:
        fetched=made_by("fetch", "pages-{shard}.jsonl.zst"),
    output:
        pages=staged("extract", "pages-{shard}.jsonl.zst"),
    log:
        staged("extract", "shard-{shard}.log"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=720,
    params:
        settings=setting("extract"),
        language=setting("language"),
        max_bytes=setting("fetch.max_bytes"),
        timeout=setting("fetch.timeout"),
        cache=aside("cache"),
        job=job,
    shell:
        RUN_STAGE
