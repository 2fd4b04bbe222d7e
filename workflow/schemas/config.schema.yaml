# Generated from src/ngraft/settings by `make settings`.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  name: {type: string, pattern: '^(?![ .+-])(?:[\w .+-]|[\u0300-\u1fff]){1,100}$', description: 'letters,
      digits, spaces and . _ + -'}
  language: {type: string}
  seed:
    type: array
    items: {type: string, minLength: 1}
    minItems: 1
    format: path
  seed_kind:
    enum: [auto, prose, transcripts, keywords]
    default: auto
  terms:
    type: [string, 'null']
    format: path
    default: null
  base_model:
    type: [string, 'null']
    format: path
  dev:
    type: array
    items: {type: string, minLength: 1}
    format: path
    default: []
  lexicon:
    type: [string, 'null']
    format: path
    default: auto
  recipe:
    enum: [default, thesis]
    default: default
  output: {type: string, pattern: '^[^{}]+$', description: a path without braces, default: results}
  cache: {type: string, minLength: 1, default: cache}
  shards:
    type: [integer, string]
    minimum: 1
    maximum: 1000
    pattern: ^auto$
    description: a number or auto
    default: auto
  normalize:
    type: object
    additionalProperties: false
    properties:
      seed: {type: boolean, default: true}
      replace:
        type: object
        additionalProperties: {type: string}
        propertyNames: {type: string, pattern: \S, description: a term}
        maxProperties: 10000
        default: {}
      words:
        type: [object, string]
        default: {}
  reading:
    type: object
    additionalProperties: false
    properties:
      format:
        enum: [auto, text, kaldi, trn, stm, ctm, phxstm, subtitles, dialogue, table, json, markdown, document,
          notebook, latex, rst, mail, chat]
        default: auto
      column:
        type: [string, integer, 'null']
        default: null
      encoding:
        type: [string, 'null']
        default: null
      files:
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            format:
              enum: [auto, text, kaldi, trn, stm, ctm, phxstm, subtitles, dialogue, table, json, markdown,
                document, notebook, latex, rst, mail, chat]
              default: auto
            column:
              type: [string, integer, 'null']
              default: null
            encoding:
              type: [string, 'null']
              default: null
        default: {}
  queries:
    type: object
    additionalProperties: false
    properties:
      method:
        enum: [auto, terms, document_count, rare, lines]
        default: auto
      order: {type: integer, minimum: 1, maximum: 6, default: 3}
      count: {type: integer, minimum: 1, maximum: 100000, default: 1000}
      share:
        type: [number, 'null']
        exclusiveMinimum: 0
        maximum: 1
        default: null
      length_penalty:
        type: [integer, string]
        minimum: 1
        pattern: ^auto$
        description: a number or auto
        default: auto
      min_pages: {type: integer, minimum: 1, maximum: 100000, default: 50}
      max_pages: {type: integer, minimum: 1, maximum: 100000, default: 50}
      default_pages: {type: integer, minimum: 1, maximum: 100000, default: 50}
  search:
    type: object
    additionalProperties: false
    properties:
      url:
        type: [string, 'null']
        pattern: ^https?://
        description: an http or https URL
        default: null
      pages:
        type: [string, 'null']
        format: path
        default: null
      urls:
        type: [string, array, 'null']
        items: {type: string, minLength: 1}
        format: path
        default: null
      backend:
        type: [string, 'null']
        default: null
      country:
        type: [string, 'null']
        pattern: ^[A-Za-z]{2}$
        description: a two-letter code
        default: null
      requests_per_minute:
        type: [number, 'null']
        exclusiveMinimum: 0
        default: null
      retries: {type: integer, minimum: 0, maximum: 20, default: 6}
      retry_wait: {type: number, minimum: 0, default: 2}
      match:
        enum: [any, all]
        default: any
      column: {type: string, minLength: 1, default: text}
      engine:
        type: array
        items:
          type: object
          additionalProperties: false
          required: [engine]
          properties:
            engine:
              enum: [wikipedia, searxng, brave, serpapi, ddgs, urls, local, zim, corpus, none]
            url:
              type: [string, 'null']
              pattern: ^https?://
              description: an http or https URL
              default: null
            pages:
              type: [string, 'null']
              format: path
              default: null
            urls:
              type: [string, array, 'null']
              items: {type: string, minLength: 1}
              format: path
              default: null
            backend:
              type: [string, 'null']
              default: null
            country:
              type: [string, 'null']
              pattern: ^[A-Za-z]{2}$
              description: a two-letter code
              default: null
            requests_per_minute:
              type: [number, 'null']
              exclusiveMinimum: 0
              default: null
            retries: {type: integer, minimum: 0, maximum: 20, default: 6}
            retry_wait: {type: number, minimum: 0, default: 2}
            match:
              enum: [any, all]
              default: any
            column: {type: string, minLength: 1, default: text}
            budget:
              type: [integer, string, 'null']
              minimum: 1
              pattern: ^auto$
              description: a number, auto or none
              default: auto
        minItems: 1
        default: []
      budget:
        type: [integer, string, 'null']
        minimum: 1
        pattern: ^auto$
        description: a number, auto or none
        default: auto
      consent: {type: boolean, default: false}
      withhold:
        type: array
        items: {type: string, minLength: 1}
        default: []
  fetch:
    type: object
    additionalProperties: false
    properties:
      contact:
        type: [string, 'null']
        default: null
      timeout: {type: number, exclusiveMinimum: 0, maximum: 86400, default: 30}
      delay:
        type: [number, 'null']
        minimum: 0
        maximum: 86400
        default: null
      max_delay: {type: number, minimum: 0, maximum: 86400, default: 120}
      patience: {type: number, minimum: 0, maximum: 86400, default: 180}
      retries: {type: integer, minimum: 0, maximum: 20, default: 2}
      connections: {type: integer, minimum: 1, maximum: 200, default: 32}
      max_bytes: {type: integer, minimum: 1, default: 10000000}
      max_redirects: {type: integer, minimum: 0, maximum: 50, default: 5}
      allow_private: {type: boolean, default: false}
      allow_hosts:
        type: array
        items: {type: string, minLength: 1}
        default: []
      block_hosts:
        type: array
        items: {type: string, minLength: 1}
        default: []
  extract:
    type: object
    additionalProperties: false
    properties:
      method:
        enum: [main, tags]
        default: main
      tags:
        type: array
        items: {type: string, pattern: '^[a-z][a-z0-9-]*$', description: a lower-case tag name without
            brackets}
        minItems: 1
        default: [p, span]
      documents: {type: boolean, default: true}
      max_nesting: {type: integer, minimum: 10, default: 2000}
  filter:
    type: object
    additionalProperties: false
    properties:
      language_rule:
        enum: [paragraph, page, none]
        default: paragraph
      language_threshold:
        type: [number, 'null']
        minimum: 0
        maximum: 1
        default: null
      language_model:
        type: [string, 'null']
        format: path
        default: null
      graphemes: {type: boolean, default: false}
      max_digit_share: {type: number, minimum: 0, maximum: 1, default: 0.5}
      min_han_share:
        type: [number, 'null']
        minimum: 0
        maximum: 1
        default: null
      max_perplexity:
        type: [number, 'null']
        exclusiveMinimum: 0
        default: null
      unigram_documents: {type: boolean, default: false}
      unigram_paragraphs: {type: boolean, default: false}
      unigram_statistic:
        enum: [median, average]
        default: median
      unigram_threshold: {type: number, maximum: 0, default: -4.5}
      unigram_window:
        type: [integer, 'null']
        minimum: 1
        default: null
      min_words: {type: integer, minimum: 1, default: 2}
      duplicates: {type: boolean, default: true}
      tiers:
        type: array
        items: {type: number, exclusiveMinimum: 0, maximum: 1}
        minItems: 1
        maxItems: 8
        default: [0.01, 0.04, 0.12, 0.3, 0.5, 1]
  train:
    type: object
    additionalProperties: false
    properties:
      tool:
        enum: [builtin, lmplz, srilm]
        default: builtin
      order: {type: integer, minimum: 1, maximum: 6, default: 3}
      prune_counts:
        type: array
        items: {type: integer, minimum: 0}
        default: []
      vocabulary:
        enum: [open, lexicon]
        default: open
      min_word_count: {type: integer, minimum: 1, default: 2}
      max_new_words: {type: integer, minimum: 0, default: 100000}
  mix:
    type: object
    additionalProperties: false
    properties:
      tool:
        enum: [builtin, srilm]
        default: builtin
      seed_model: {type: boolean, default: true}
      transcript_model: {type: boolean, default: false}
      count_merging: {type: boolean, default: true}
      fold_dev: {type: boolean, default: true}
      holdout: {type: number, minimum: 0, maximum: 0.9, default: 0.33}
      fixed_base_weight: {type: number, exclusiveMinimum: 0, maximum: 1, default: 0.5}
  prune:
    type: object
    additionalProperties: false
    properties:
      threshold:
        type: [number, 'null']
        exclusiveMinimum: 0
        default: null
      max_ngrams:
        type: [integer, 'null']
        minimum: 1
        default: null
  g2p:
    type: object
    additionalProperties: false
    properties:
      enabled: {type: boolean, default: true}
      pronunciations:
        type: [string, 'null']
        format: path
        default: null
  evaluate:
    type: object
    additionalProperties: false
    properties:
      decoder: {type: string, default: pocketsphinx}
      language_weight:
        type: [number, 'null']
        exclusiveMinimum: 0
        default: null
      word_penalty:
        type: [number, 'null']
        default: null
      allow_commands: {type: boolean, default: false}
      device:
        enum: [auto, cpu, cuda]
        default: auto
      compute_type:
        type: [string, 'null']
        default: null
      text:
        type: array
        items: {type: string, minLength: 1}
        format: path
        default: []
      audio:
        type: array
        items: {type: string, minLength: 1}
        format: path
        default: []
      dev_audio:
        type: array
        items: {type: string, minLength: 1}
        format: path
        default: []
      keywords:
        type: [string, 'null']
        format: path
        default: null
      word_times:
        type: array
        items: {type: string, minLength: 1}
        format: path
        default: []
      equivalents: {type: boolean, default: true}
      rescore:
        type: [string, 'null']
        default: null
  arpa:
    enum: [whole, decoder]
    default: whole
  export:
    type: array
    items:
      enum: [pocketsphinx, kaldi, vosk, pyctcdecode, nemo, terms]
    default: []
  tokenizer:
    type: [string, 'null']
    default: null
  sweep:
    type: [object, array]
    items: {type: object}
    default: {}
required: [name, language, seed, base_model]
