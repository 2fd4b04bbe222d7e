#!/usr/bin/env bash
# Builds a decoding graph from the files beside this script. Run it in a Kaldi recipe's folder, or
# in a Vosk model's -compile package: somewhere with utils/ and path.sh.
set -euo pipefail
if [ $# -lt 3 ]; then
    echo "Usage: bash $0 PHONE_LISTS MODEL OUT [SELF_LOOP_SCALE]" >&2
    echo "  PHONE_LISTS  the model's folder with silence_phones.txt, such as data/local/dict or db/phone" >&2
    echo "  MODEL        the folder with final.mdl and tree" >&2
    echo "  The scale is 1.0 for chain models, which is the default, and 0.1 for others." >&2
    exit 2
fi
here=$(dirname "$0") lists=$1 model=$2 out=$3 scale=${4:-1.0}
for file in "$lists"/{silence_phones,nonsilence_phones,optional_silence}.txt "$model"/{final.mdl,tree} utils/mkgraph.sh; do
    [ -e "$file" ] || { echo "$file is missing. Check the arguments and the current folder." >&2; exit 1; }
done
if [ -f path.sh ]; then set +u; . ./path.sh; set -u; fi
export LC_ALL=C

if [ -n "$(ls -A "$out" 2>/dev/null)" ] && [ ! -e "$out/.make_graph" ]; then
    echo "$out holds other files. Name a new folder." >&2
    exit 1
fi
rm -rf "$out"/{dict,work,lang,lang_test,graph}
mkdir -p "$out/dict"
touch "$out/.make_graph"
cp "$lists"/{silence_phones,nonsilence_phones,optional_silence}.txt "$here/lexiconp.txt" "$out/dict"
if [ -f "$lists/extra_questions.txt" ]; then cp "$lists/extra_questions.txt" "$out/dict"; fi
unknown=$(cat "$here/oov.txt")
if ! awk -v word="$unknown" '$1 == word { found = 1 } END { exit !found }' "$out/dict/lexiconp.txt"; then
    echo "$unknown 1 $(awk 'NF { phone = $1 } END { print phone }' "$lists/silence_phones.txt")" >>"$out/dict/lexiconp.txt"
fi

options=()
if [ -f "$model/phones.txt" ]; then
    options=(--phone-symbol-table "$model/phones.txt")
    grep -q '_B ' "$model/phones.txt" || options+=(--position-dependent-phones false)
fi
utils/prepare_lang.sh ${options[@]+"${options[@]}"} "$out/dict" "$unknown" "$out/work" "$out/lang"
utils/format_lm.sh "$out/lang" "$here/lm.arpa.gz" "$out/dict/lexicon.txt" "$out/lang_test"
utils/mkgraph.sh --self-loop-scale "$scale" "$out/lang_test" "$model" "$out/graph"
echo "The graph is in $out/graph."
