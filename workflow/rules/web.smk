PACE = ["requests_per_minute", "retries", "retry_wait"]
MANNERS = ["contact", "delay", "connections", "patience"]


rule queries:
    """Choose n-grams or lines as queries. Every later stage waits for them."""
    input:
        sentences=made_by("seed", "searched.txt"),
        keywords=made_by("seed", "searched_keywords.txt"),
    output:
        queries=staged("queries", "queries.json"),
        receipt=staged("queries", "summary.json"),
    log:
        staged("queries", "stage.log"),
    benchmark:
        staged("queries", "benchmark.tsv")
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(400, per_mb=60),
        runtime=minutes(30),
    params:
        only_if(searches),
        settings=setting("queries"),
        job=job("queries"),
    script:
        "../scripts/run_stage.py"


rule index:
    """Index local pages. It needs all cores, so it goes before the small jobs."""
    input:
        folders=given("search.local_pages"),
    output:
        locations=staged("index", "locations.txt"),
        receipt=staged("index", "summary.json"),
    log:
        staged("index", "stage.log"),
    benchmark:
        staged("index", "benchmark.tsv")
    priority: 1
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(1500),
        runtime=minutes(120),
    params:
        only_if("search.local_pages"),
        cache=untracked("cache"),
        job=job("index"),
    script:
        "../scripts/run_stage.py"


rule scan:
    """Keep the documents of one shard of bulk text that are most like the seed."""
    input:
        corpus_files=given("search.corpus_files"),
        sentences=made_by("seed", "searched.txt"),
        keywords=made_by("seed", "searched_keywords.txt"),
    output:
        texts=staged("scan", "texts-{shard}.wet"),
        pages=staged("scan", "pages-{shard}.jsonl.zst"),
        receipt=staged("scan", "summary-{shard}.json"),
    log:
        staged("scan", "shard-{shard}.log"),
    benchmark:
        staged("scan", "benchmark-{shard}.tsv")
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1500),
        runtime=minutes(240),
    params:
        only_if("search.corpora"),
        corpora=setting("search.corpora", ignore=PACE),
        job=job("scan"),
    script:
        "../scripts/run_stage.py"


rule explore:
    """Search for salient terms and fetch, in rounds. It stands in for `queries` and `search`."""
    input:
        indexes=made_by("index", "locations.txt"),
        url_files=given("search.url_files"),
        archives=given("search.archives"),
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
        receipt=staged("explore", "summary.json"),
    log:
        staged("explore", "stage.log"),
    benchmark:
        staged("explore", "benchmark.tsv")
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2000, per_mb=2),
        runtime=minutes(240),
    params:
        only_if(searches),
        only_if("queries.in_rounds"),
        depends_on(engines_version),
        depends_on("search.withhold"),
        engines=setting("search.engine", ignore=PACE),
        settings=setting("queries"),
        fetching=setting("fetch", ignore=MANNERS),
        extracting=setting("extract"),
        wording=setting("wording"),
        online=untracked(online_engines),
        consent=untracked("search.consent"),
        privacy=untracked(privacy_of),  # a longer glossary repeats no search
        cache=untracked("cache"),
        job=job("explore"),
    script:
        "../scripts/run_stage.py"


rule search:
    """Ask the search engines."""
    input:
        indexes=made_by("index", "locations.txt"),
        url_files=given("search.url_files"),
        archives=given("search.archives"),
        scanned=made_by("scan", "pages-{shard}.jsonl.zst"),
        queries=made_by("queries", "queries.json"),
        keywords=made_by("seed", "searched_keywords.txt"),
        base_words=made_by("base", "words.json"),
        private=made_by("transcript_seed", "words.txt"),
    output:
        pages=staged("search", "pages.jsonl.zst"),
        hits=staged("search", "hits.json"),
        receipt=staged("search", "summary.json"),
    log:
        staged("search", "stage.log"),
    benchmark:
        staged("search", "benchmark.tsv")
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(800, per_mb=100),
        runtime=minutes(240),
    params:
        only_if(searches),
        depends_on(engines_version),
        depends_on("search.withhold"),
        settings=setting("search.engine", ignore=PACE),
        language=setting("language"),
        contact=untracked("fetch.contact"),
        online=untracked(online_engines),
        consent=untracked("search.consent"),
        privacy=untracked(privacy_of),  # a longer glossary repeats no search
        cache=untracked("cache"),
        job=job("search"),
    script:
        "../scripts/run_stage.py"


rule fetch:
    """Fetch one shard of hosts. It waits on the network, so it takes no core."""
    input:
        found=FOUND,
    output:
        pages=staged("fetch", "pages-{shard}.jsonl.zst"),
        receipt=staged("fetch", "summary-{shard}.json"),
    log:
        staged("fetch", "shard-{shard}.log"),
    benchmark:
        staged("fetch", "benchmark-{shard}.tsv")
    conda:
        ENVIRONMENT
    threads: 0
    resources:
        mem_mb=memory(800, per_mb=100),
        runtime=minutes(240),
    params:
        settings=setting("fetch", ignore=MANNERS),
        language=setting("language"),
        cache=untracked("cache"),
        job=job("fetch"),
    script:
        "../scripts/run_stage.py"


rule extract:
    """Extract paragraphs. Early page stages go first, so that both cores end together."""
    input:
        fetched=made_by("fetch", "pages-{shard}.jsonl.zst"),
    output:
        pages=staged("extract", "pages-{shard}.jsonl.zst"),
        receipt=staged("extract", "summary-{shard}.json"),
    log:
        staged("extract", "shard-{shard}.log"),
    benchmark:
        staged("extract", "benchmark-{shard}.tsv")
    priority: 2
    group:
        "pages"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(1000),
        runtime=minutes(60),
    params:
        settings=setting("extract"),
        language=setting("language"),
        max_bytes=setting("fetch.max_bytes"),
        timeout=setting("fetch.timeout"),
        cache=untracked("cache"),
        job=job("extract"),
    script:
        "../scripts/run_stage.py"
