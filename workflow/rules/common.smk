# The helpers with which a rule declares what it reads. A stage's folder is named by its key: a hash of
# all that its rule declares, and of its code and libraries. So runs and sweep points share equal stages.
# pipeline/stages/<rule>.py's `run` takes the rule's inputs, outputs and params by their names.

from ngraft.pipeline.conditions import (
    acoustic_revision,
    decoder_fuses,
    decoder_needs_lexicon,
    decoder_needs_model,
    decoder_version,
    delivers_decoders_model,
    disclosure_of,
    engines_version,
    exports_version,
    has_dev_text,
    has_general_base,
    limits_words_to_lexicon,
    online_engines,
    privacy_of,
    prunes,
    rescorer_revision,
    searches,
    seeds_with_recordings,
    seeds_with_text,
)
from ngraft.util.paths import lexicon_path, model_path

# Inputs
made_by = wiring.helpers.made_by  # another rule's file; None if that rule has nothing to do
receipts_of = wiring.helpers.receipts_of  # the receipts of other rules' jobs
given = wiring.helpers.given  # the user's files that a setting names
given_audio = wiring.helpers.given_audio  # the same for audio sets
for_system = wiring.helpers.for_system  # by whether the rule runs for base, seed or adapted
beyond_base = wiring.helpers.beyond_base  # for every system but the base
first_of = wiring.helpers.first_of  # the first of these that exists
where = wiring.helpers.where  # this input, if the config meets a condition
per_point = wiring.helpers.per_point  # a list of this input or param, over the points of the sweep

# Params
setting = wiring.helpers.setting  # a setting by its dotted name, or a condition from above
depends_on = wiring.helpers.setting  # the same without a name: it only goes into the key
untracked = wiring.helpers.untracked  # a setting that cannot change the result
constant = wiring.helpers.constant  # any other value
sweep_point = wiring.helpers.sweep_point  # all settings of the point
only_if = wiring.helpers.only_if  # the rule has nothing to do unless this is set
only_if_any_point = wiring.helpers.only_if_any_point
job = wiring.job  # names the stage, and gives the script its shard and its inputs' receipts

# Outputs and resources
staged = wiring.staged  # a file in the rule's own folder; with {shard}, there is a job per shard
threads_if = wiring.threads  # so many if the config meets a condition, and else one
memory = wiring.resources.memory  # megabytes, plus some for each of input, times the attempt
minutes = wiring.resources.minutes  # times the attempt
decoder_memory = wiring.resources.decoder_memory  # by the size of the decoder's models
decoder_gpus = wiring.resources.decoder_gpus

ENVIRONMENT = "../../envs/ngraft.yaml"
BASE = first_of(made_by("background", "model.bin"), made_by("base", "model.bin"))
MODEL = for_system(
    base=BASE, seed=made_by("mix", "model.bin"), adapted=made_by("prune", "model.bin")
)
TIERS = where(searches, made_by("train", "tiers"))
LEXICON = made_by("lexicon", "lexicon.dict")
# A system's model folder, with its weights tuned if there is dev audio.
MODEL_FOLDER = first_of(made_by("tune", "model"), made_by("decoder_model", "model"))
FIRST_PASS_FOLDER = first_of(
    made_by("tune", "model", "adapted"), made_by("decoder_model", "model", "adapted")
)
TERMS = made_by("vocabulary", "terms.json")
GLOSSARY = made_by("glossary", "glossary.json")
FOUND = first_of(made_by("explore", "pages.jsonl.zst"), made_by("search", "pages.jsonl.zst"))
