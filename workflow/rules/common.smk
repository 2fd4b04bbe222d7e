# The words in which a rule declares what it reads. Its folder is named by a fingerprint of all that
# it declares and of ngraft's code, so equal stages of different runs and sweep points are shared.
# The rule's named inputs, outputs and params are the arguments of pipeline/stages/<rule>.py's `run`.

from ngraft.pipeline.conditions import (
    decoder_needs_lexicon,
    decoder_needs_model,
    decoder_is_seq2seq,
    disclosure_of,
    lexicon_path,
    limits_words_to_lexicon,
    model_path,
    online_engines,
    seeds_with_recordings,
    seeds_with_text,
)

made_by = wiring.words.made_by  # another rule's file; None if that rule has nothing to do
given = wiring.words.given  # the user's files that a setting names
given_audio = wiring.words.given_audio  # the same for audio sets
for_system = wiring.words.for_system  # by whether the rule runs for base, seed or adapted
beyond_base = wiring.words.beyond_base  # for every system but the base
first_of = wiring.words.first_of  # the first of these that exists
where = wiring.words.where  # this input, if the config meets a condition
per_point = wiring.words.per_point  # a list, over the points of the sweep
setting = wiring.words.setting  # a setting by its name in ngraft/settings.py, or a fact from above
aside = wiring.words.aside  # a setting that cannot change the result
of_plan = wiring.words.of_plan  # a fact of the whole run
only_if = wiring.words.only_if  # the rule has nothing to do unless this is set
staged = wiring.staged  # a file in the rule's own folder; with {shard}, there is a job per shard
memory = wiring.memory  # megabytes, plus some for each of input, times the attempt
job = wiring.job  # the command that hands all of this to the stage

ENVIRONMENT = "../../envs/ngraft.yaml"
RUN_STAGE = "{params.job:q} {log:q} {threads}"
BASE = first_of(made_by("background", "model.bin"), made_by("base", "model.bin"))
MODEL = for_system(
    base=BASE, seed=made_by("mix", "model.bin"), adapted=made_by("prune", "model.bin")
)
TERMS = made_by("vocabulary", "terms.json")
FOUND = first_of(made_by("explore", "pages.jsonl.zst"), made_by("search", "pages.jsonl.zst"))
