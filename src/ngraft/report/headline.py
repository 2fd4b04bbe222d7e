"""One plain sentence on whether adapting helped, and how sure that is."""

from typing import Any

from ngraft.util.plurals import counted

Metrics = dict[str, Any]
NOTICEABLE_GAIN = 0.02  # in perplexity


def _by_audio(name: str, systems: Metrics) -> tuple[str, str]:
    """Return what happened on a test set, and the figures that show it."""
    base = systems["base"]
    adapted = systems["adapted"]
    test = adapted["against_base"]
    figures = (
        f"word errors went from {base['wer']:.1f}% to {adapted['wer']:.1f}% on the "
        f"{counted(base['words'], 'word')} of {name}"
    )
    if not test["significant"]:
        return "unclear", figures
    return "helped" if test["change"] < 0 else "harmed", figures


def _of_audio(audio: Metrics) -> str:
    outcomes = [_by_audio(name, systems) for name, systems in audio.items()]
    kinds = {kind for kind, _ in outcomes}
    if kinds == {"unclear"}:
        shown = " and ".join(figures for _, figures in outcomes)
        return f"It is not clear that adapting helped: {shown}, which could be chance."
    shown = " and ".join(figures for kind, figures in outcomes if kind != "unclear")
    if {"helped", "harmed"} <= kinds:
        opening = "Adapting helped on some audio and harmed on other"
    else:
        opening = "Adapting helped" if "helped" in kinds else "Adapting made things worse"
    rest = "; on the other audio it is not clear" * ("unclear" in kinds)
    return f"{opening}: {shown}, which is unlikely to be chance{rest}."


def _of_text(base: float, adapted: float, text: str) -> str:
    gain = 1 - adapted / base
    if gain < NOTICEABLE_GAIN:
        opening = "Adapting probably did not help: the model is not clearly less surprised by"
    else:
        share = "over 99%" if gain > 0.99 else f"{gain:.0%}"
        opening = f"Adapting probably helped: the model is {share} less surprised by"
    return (
        f"{opening} {text} (perplexity {base:,.1f} to {adapted:,.1f}), but only test audio can "
        "show whether it makes fewer errors."
    )


def headline(metrics: Metrics) -> str:
    """Return the sentence. Test audio counts first, then test text, then the text for tuning."""
    if metrics["audio"]:
        return _of_audio(metrics["audio"])
    if metrics.get("base_is_seed"):
        return (
            "It is not known whether adapting helped: with no base model and no pages, only test "
            "audio can tell."
        )
    if metrics.get("weights", {}).get("base") == 1:
        return "Adapting did not change the language model: it is still the base model."
    for name, systems in metrics["text"].items():
        if systems["base"]["ppl"] and systems["adapted"]["ppl"]:
            return _of_text(systems["base"]["ppl"], systems["adapted"]["ppl"], f"the text {name}")
    if dev := metrics["dev"]:
        return _of_text(dev["base"], dev["adapted"], "the text that it was tuned on")
    return (
        "It is not known whether adapting helped, since there was no test audio and no text to "
        "spare for testing."
    )
