const $ = id => document.getElementById(id);
const setup = JSON.parse($("setup").textContent), player = document.querySelector("audio");
const meter = document.querySelector("meter"), speakerKey = `ngraft-${setup.id}`;
const TAIL_MS = 250;  // people press stop on the last sound
const newId = () => [...crypto.getRandomValues(new Uint8Array(8))].map(n => n.toString(16).padStart(2, "0")).join("");
const speaker = localStorage[speakerKey] ??= newId(), recorded = new Set(), played = new Map();
const pathOf = place => `${speaker}/${setup.sentences[place][0]}`;
let place = 0, state = "idle", microphone, limit;

function show() {
  const total = setup.sentences.length, has = recorded.has(pathOf(place));
  const done = setup.sentences.filter((_, n) => recorded.has(pathOf(n))).length;
  $("place").textContent = `Sentence ${place + 1} of ${total}${has ? " ✓" : ""}`;
  $("count").textContent = done === total ? "All recorded. Thank you!" : `${done} recorded`;
  $("sentence").textContent = setup.sentences[place][1];
  $("record").textContent = state === "recording" ? "Stop" : has ? "Redo" : "Record";
  $("record").disabled = state === "busy";
  $("back").disabled = state !== "idle" || place === 0;
  $("next").disabled = state !== "idle" || place === total - 1;
  $("replay").disabled = state !== "idle" || !has;
  document.querySelector("progress").value = done / total;
  document.body.classList.toggle("recording", state === "recording");
}

async function showSaved() {
  const waiting = (await outbox.paths()).filter(path => path.includes("/")).length;
  const kept = `${waiting} take${waiting === 1 ? " is" : "s are"} kept in this browser. ${outbox.problem}`;
  $("saved").textContent = waiting ? kept : recorded.size ? "The server has every take." : "";
}

async function start() {
  player.pause();
  if (!microphone?.stream.active) microphone = await Microphone.open(level => meter.value = Math.max(level, 0.99 * meter.value));
  await microphone.start();
  limit = setTimeout(toggle, 1000 * setup.most);
}

async function stop() {
  clearTimeout(limit);
  await new Promise(done => setTimeout(done, TAIL_MS));
  const { seconds, fault, wav } = microphone.stop();
  $("warning").textContent = seconds < 0.5 ? "That was too short to keep." : fault;
  if (seconds < 0.5) return;
  await outbox.put(pathOf(place), wav);
  played.clear();
  played.set(pathOf(place), wav);
  recorded.add(pathOf(place));
  await showSaved();
}

async function toggle() {
  const starting = state === "idle";
  state = "busy";
  $("warning").textContent = "";
  show();
  try {
    await (starting ? start() : stop());
    state = starting ? "recording" : "idle";
  } catch (error) {
    state = "idle";
    $("warning").textContent = starting ? `No microphone (${error.message}). Allow it in the browser.` : `The take could not be kept (${error.message}).`;
  }
  show();
}

async function replay() {
  const wav = played.get(pathOf(place)) ?? (await outbox.get(pathOf(place)))?.body;
  URL.revokeObjectURL(player.src);
  player.src = wav ? URL.createObjectURL(new Blob([wav], { type: "audio/wav" })) : pathOf(place);
  player.play().catch(error => $("warning").textContent = error.name === "AbortError" ? "" : "It cannot be played now.");
}

function move(step) {
  player.pause();
  place += step;
  $("warning").textContent = "";
  show();
}

if (!isSecureContext) {
  $("warning").textContent = "Browsers give a microphone only over HTTPS. Start ngraft record with --certificate.";
  throw new Error("not a secure context");
}
const outbox = await Outbox.open(setup.id, showSaved);
await outbox.send();
const known = await fetch(speaker).then(reply => reply.json()).catch(() => ({ recorded: [], name: "", notes: "" }));
for (const path of [...known.recorded.map(key => `${speaker}/${key}`), ...await outbox.paths()]) recorded.add(path);
place = Math.max(setup.sentences.findIndex((_, n) => !recorded.has(pathOf(n))), 0);
for (const field of ["name", "notes"]) {
  $(field).value = known[field];
  $(field).onchange = () => outbox.put(speaker, JSON.stringify({ name: $("name").value, notes: $("notes").value }));
}
$("record").onclick = toggle;
$("replay").onclick = replay;
$("back").onclick = () => move(-1);
$("next").onclick = () => move(1);
$("another").onclick = () => { localStorage[speakerKey] = newId(); location.reload(); };
addEventListener("keydown", event => {
  const button = $({ " ": "record", p: "replay", arrowleft: "back", arrowright: "next" }[event.key.toLowerCase()]);
  if (!button || event.target.closest("details") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  document.activeElement.blur();  // or Space would press the focused button too
  if (!event.repeat) button.click();
});
addEventListener("beforeunload", event => state !== "idle" && event.preventDefault());
setInterval(async () => outbox.problem && !(await navigator.locks.query()).held.length && outbox.send(), 3000);
show();
showSaved();
