const $ = id => document.getElementById(id);
const setup = JSON.parse($("setup").textContent), player = document.querySelector("audio");
const meter = document.querySelector("meter"), total = setup.sentences.length;
const TAIL_MS = 250;  // people press stop on the last sound
const SHORTEST_TAKE = 0.5, SHORTEST_REDO = 1, FASTEST_LETTER = 0.03, LAST_SECONDS = 10;
const ASK_MS = 3000, LARGEST_PX = 30, SMALLEST_PX = 15;
const SYLLABLE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu;  // takes as long as three letters
const sentenceKey = (place = speaker.place) => setup.sentences[place][0];
const takePath = () => `${speaker.id}/${sentenceKey()}`;
const warn = text => $("warning").textContent = text;
let speaker, outbox, speakers, microphone, clock, lastTake, lastClicked;
let state = "idle", unsent = 0, changes = 0, isOldLink = false;

function nextUnrecorded() {
  const recorded = new Set(speaker.recorded), from = (speaker.place ?? -1) + 1;
  for (let step = 0; step < total; step++) if (!recorded.has(sentenceKey((from + step) % total))) return (from + step) % total;
  return null;
}

// The largest type in which the sentence fits the screen. One too long even for the smallest lengthens the page.
function fitSentence() {
  const main = document.querySelector("main"), screen = parseFloat(getComputedStyle(main).minHeight);
  for (let size = LARGEST_PX; size >= SMALLEST_PX; size--) {
    $("sentence").style.fontSize = `${size}px`;
    if (main.offsetHeight <= screen + 1) break;
  }
}

function show() {
  if (!speaker) return;
  const recorded = new Set(speaker.recorded), has = recorded.has(sentenceKey()), isIdle = state === "idle";
  const done = setup.sentences.filter(([key]) => recorded.has(key)).length;
  $("speaker").textContent = nameOf(speaker);
  $("place").textContent = `Sentence ${speaker.place + 1} of ${total}${has ? " ✓" : ""}`;
  $("count").textContent = done < total ? `${done} recorded` : unsent ? "Not all saved yet" : "All recorded. Thank you!";
  $("record").textContent = state === "recording" ? "Stop" : has ? "Redo" : "Record";
  $("record").disabled = state === "busy";
  $("back").disabled = !isIdle || speaker.place === 0;
  $("next").disabled = !isIdle || speaker.place === total - 1;
  $("replay").disabled = $("discard").disabled = !isIdle || !has;
  $("restore").disabled = !isIdle || !speaker.earlier.includes(sentenceKey());
  $("skip").disabled = !isIdle || [null, speaker.place].includes(nextUnrecorded());
  $("another").disabled = !isIdle;
  // Or the next person would type their name over this one's takes.
  if (document.activeElement !== $("name")) $("name").readOnly = Boolean(speaker.name || speaker.recorded.length);
  $("rename").hidden = !$("name").readOnly;
  const kept = `${unsent} take${unsent === 1 ? " is" : "s are"} kept in this browser. ${outbox.problem || "Sending…"}`;
  $("saved").textContent = unsent ? kept : isOldLink ? RESTARTED : done ? "The server has every take." : outbox.problem;
  document.querySelector("progress").value = done / total;
  document.body.classList.toggle("recording", state === "recording");
}

// The server's word on what it has counts only if nothing was on its way meanwhile.
async function synchronise() {
  const who = speaker, before = changes, paths = await outbox.paths();
  unsent = paths.filter(path => path.includes("/")).length;
  show();
  if (!who || paths.some(path => path.startsWith(who.id))) return;
  const reply = await fetch(who.id, { signal: AbortSignal.timeout(ASK_MS) }).catch(() => null);
  if (reply?.status === 403) {
    isOldLink = true;
    return show();
  }
  const known = reply?.ok && await reply.json().catch(() => null);
  if (!known || who !== speaker || before !== changes) return;
  Object.assign(who, { recorded: known.recorded, earlier: known.earlier });
  // An earlier release kept these on the server alone.
  for (const field of ["name", "notes"]) if (!who[field] && known[field]) $(field).value = who[field] = known[field];
  speakers.save(who);
  show();
}

// Every change keeps the take that it displaces, so each can be undone.
async function change(method, body) {
  const key = sentenceKey(), had = speaker.recorded.includes(key), others = list => list.filter(each => each !== key);
  changes++;
  await outbox.put(`${takePath()}?${Date.now()}`, body, method);
  changes++;
  unsent++;
  speaker.recorded = method === "DELETE" ? others(speaker.recorded) : [...others(speaker.recorded), key];
  if (had) speaker.earlier = [...others(speaker.earlier), key];
  else if (method === "POST") speaker.earlier = others(speaker.earlier);
  lastTake = body && { path: takePath(), body };
  speakers.save(speaker);
  show();
  outbox.send();
}

function onMicrophoneGone() {
  if (state === "recording") toggle("The microphone went away, so that take was not kept. Check it, and record again.");
  else warn("The microphone went away. Check it before you record.");
}

async function start() {
  player.pause();
  if (!microphone?.stream.active) microphone = await Microphone.open(level => meter.value = Math.max(level, 0.85 * meter.value), onMicrophoneGone);
  await microphone.start();
  const end = Date.now() + 1000 * setup.most;
  clock = setInterval(() => {
    const left = Math.ceil((end - Date.now()) / 1000);
    if (left <= 0) toggle();
    else if (left <= LAST_SECONDS) warn(`The take stops in ${left} s.`);
  }, 200);
}

// Nobody reads the sentence faster than this.
function shortestTake(isRedo) {
  const letters = setup.sentences[speaker.place][1].replace(SYLLABLE, "...").length;
  return Math.max(isRedo ? SHORTEST_REDO : SHORTEST_TAKE, Math.min(FASTEST_LETTER * letters, setup.most / 2));
}

async function stop(mishap) {
  clearInterval(clock);
  await new Promise(done => setTimeout(done, TAIL_MS));
  const { seconds, hasGaps, isSilent, isClipped, wav } = await microphone.stop(setup.most);
  const isRedo = speaker.recorded.includes(sentenceKey());
  const refusal = mishap
    || hasGaps && "The device was busy and lost some sound. Record it again."
    || seconds < shortestTake(isRedo) && "That was too short to keep."
    || isSilent && "That was nearly silent, and was not kept. Check the microphone.";
  if (refusal) return warn(refusal + (isRedo ? " Your earlier take stays." : ""));
  await change("PUT", wav);
  if (seconds > setup.most - 1) warn(`The take stopped at the limit of ${setup.most} s. If it is cut off, redo it.`);
  else if (isClipped) warn("That was too loud, and clipped. Move back, and redo it.");
}

async function toggle(mishap) {
  const starting = state === "idle";
  state = "busy";
  warn("");
  show();
  try {
    await (starting ? start() : stop(mishap));
    state = starting ? "recording" : "idle";
  } catch (error) {
    state = "idle";
    warn(starting ? `No microphone (${error.message}). Allow it in the browser.` : `The take could not be kept (${error.message}).`);
  }
  show();
}

async function replay() {
  const waiting = (await outbox.paths()).filter(path => path.startsWith(takePath())).at(-1);
  const wav = lastTake?.path === takePath() ? lastTake.body : waiting && (await outbox.get(waiting))?.body;
  if (waiting && !wav) return warn("It can be played once the server has it.");
  URL.revokeObjectURL(player.src);
  player.src = wav ? URL.createObjectURL(new Blob([wav], { type: "audio/wav" })) : `${takePath()}?${Date.now()}`;
  player.play().catch(error => warn(error.name === "AbortError" ? "" : "It cannot be played now."));
}

function goTo(place) {
  player.pause();
  speaker.place = place;
  speakers.save(speaker);
  warn("");
  show();
  $("sentence").textContent = setup.sentences[place][1];
  fitSentence();
  scrollTo(0, 0);
}

async function describe() {
  changes++;
  speakers.save(speaker);
  show();
  await outbox.put(speaker.id, JSON.stringify({ name: speaker.name, notes: speaker.notes }), "PUT");
  outbox.send();
}

async function become(id) {
  if (id !== speaker?.id) {
    if (!await speakers.hold(speakers.get(id))) return choose(`${nameOf(speakers.get(id))} is reading in another tab.`);
    speaker = speakers.get(id);
  }
  $("chooser").close();
  document.activeElement.blur();  // so that Space records
  // A reload goes on where the speaker was, or after it if that is recorded.
  const isOpen = speaker.place !== null && speaker.place < total && !speaker.recorded.includes(sentenceKey());
  goTo(isOpen ? speaker.place : nextUnrecorded() ?? Math.min(speaker.place ?? 0, total - 1));
  for (const field of ["name", "notes"]) $(field).value = speaker[field];
  if (speaker.name || speaker.notes) await describe();  // a reload may have cut that short
  synchronise();
}

function choose(problem = "") {
  $("known").replaceChildren(...speakers.all().map(each => Object.assign(document.createElement("button"), {
    type: "button", textContent: `Go on as ${nameOf(each)} (${each.recorded.length} recorded)`, onclick: () => become(each.id),
  })));
  $("problem").textContent = problem;
  $("new-name").value = "";
  if (!$("chooser").open) $("chooser").showModal();
}

if (!isSecureContext) {
  warn("Browsers give a microphone only over HTTPS. Start ngraft record with --certificate.");
  throw new Error("not a secure context");
}
speakers = new Speakers(setup.id);
outbox = await Outbox.open(setup.id, synchronise);
await synchronise();
for (const field of ["name", "notes"]) $(field).oninput = () => {
  if (field === "name" && !$("name").value.trim()) return;
  speaker[field] = $(field).value;
  describe();
};
$("name").onblur = show;
$("rename").onclick = () => { $("name").readOnly = false; $("name").focus(); };
$("record").onclick = () => toggle();
$("replay").onclick = replay;
$("back").onclick = () => goTo(speaker.place - 1);
$("next").onclick = () => goTo(speaker.place + 1);
$("skip").onclick = () => goTo(nextUnrecorded());
$("discard").onclick = () => change("DELETE");
$("restore").onclick = () => change("POST");
$("another").onclick = () => choose();
$("chooser").onclose = () => speaker || choose();
$("newcomer").onsubmit = event => {
  event.preventDefault();
  const name = $("new-name").value.trim(), namesake = speakers.named(name);
  if (namesake) $("problem").textContent = `${nameOf(namesake)} is listed below. If that is somebody else, add to your name.`;
  else become(speakers.add(name).id);
};
addEventListener("click", event => {
  if (!event.detail) return;  // by keyboard
  // Where a double click opens or closes the dialog, its second half would press what then lies there.
  if (event.detail > 1 && event.target !== lastClicked) {
    event.preventDefault();
    event.stopPropagation();
  } else lastClicked = event.target;
  if (document.activeElement.matches("button")) document.activeElement.blur();  // so that Space records
}, { capture: true });
addEventListener("resize", fitSentence);
addEventListener("keydown", event => {
  const button = $({ " ": "record", p: "replay", arrowleft: "back", arrowright: "next" }[event.key.toLowerCase()]);
  if (!button || event.target.closest("details, dialog") || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === " " && event.target.matches("button")) return;
  event.preventDefault();
  if (!event.repeat) button.click();
});
addEventListener("beforeunload", event => (state !== "idle" || unsent) && event.preventDefault());
setInterval(() => outbox.send(), ASK_MS);
const returning = speakers.ofThisTab();
if (returning) await become(returning.id);
else choose();
outbox.send();
