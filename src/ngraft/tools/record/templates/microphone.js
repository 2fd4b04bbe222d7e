// Raw samples, since a browser's own recorder compresses, and its filters change the speech.
// The tap sends them in batches, to spare a slow phone. Asked, it sends what it has, and then null.
const TAP = `registerProcessor("tap", class extends AudioWorkletProcessor {
  batch = [];
  constructor() {
    super();
    this.port.onmessage = () => { this.send(); this.port.postMessage(null); };
  }
  send() { this.port.postMessage(Float32Array.from(this.batch.splice(0))); }
  process([[samples]]) {
    if (samples && this.batch.push(...samples) >= 2048) this.send();
    return true;
  }
});`;
const SILENT_RMS = 0.01, CLIPPED_SHARE = 0.001, FLUSH_MS = 5000;
const BUFFERED_SECONDS = 0.3, CLOCK_DRIFT = 0.005;  // by these a whole take may fall short of the clock

class Microphone {
  static async open(onLevel, onGone) {
    // Long buffers ride out a busy moment.
    const context = new AudioContext({ latencyHint: "playback" }), microphone = new Microphone();
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    stream.getAudioTracks()[0].onended = onGone;
    await context.audioWorklet.addModule(URL.createObjectURL(new Blob([TAP], { type: "text/javascript" })));
    const tap = new AudioWorkletNode(context, "tap", { channelCount: 1, channelCountMode: "explicit" });
    tap.port.onmessage = ({ data }) => {
      if (!data) return microphone.onFlushed();
      if (microphone.blocks?.push(data) === 1) microphone.began = performance.now();
      onLevel(Math.max(...data.map(Math.abs)));
    };
    context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
    return Object.assign(microphone, { context, stream, tap });
  }

  async start() {
    await this.context.resume();
    this.blocks = [];
    this.began = performance.now();
  }

  async stop(mostSeconds) {
    const rate = this.context.sampleRate, elapsed = Math.min((performance.now() - this.began) / 1000, mostSeconds);
    // On a busy device, the take's end is still on its way here.
    await new Promise(done => {
      this.onFlushed = done;
      this.tap.port.postMessage(null);
      setTimeout(done, FLUSH_MS);
    });
    const heard = new Blob(this.blocks);
    this.blocks = null;
    const samples = new Float32Array(await heard.arrayBuffer()).subarray(0, mostSeconds * rate), seconds = samples.length / rate;
    const hasGaps = seconds < elapsed * (1 - CLOCK_DRIFT) - BUFFERED_SECONDS;
    return { seconds, hasGaps, ...faultsOf(samples, rate), wav: wavOf(samples, rate) };
  }
}

function faultsOf(samples, rate) {
  let loudest = 0;
  for (let start = 0, size = Math.round(rate / 10); start < samples.length; start += size) {
    const power = samples.subarray(start, start + size).reduce((sum, value) => sum + value * value, 0);
    loudest = Math.max(loudest, Math.sqrt(power / size));
  }
  const clipped = samples.filter(value => Math.abs(value) > 0.98).length;
  return { isSilent: loudest < SILENT_RMS, isClipped: clipped > CLIPPED_SHARE * samples.length };
}

function wavOf(samples, rate) {
  const wav = new DataView(new ArrayBuffer(44 + 2 * samples.length));
  [..."RIFF....WAVEfmt ....................data"].forEach((letter, at) => wav.setUint8(at, letter.charCodeAt()));
  const fields = { 4: wav.byteLength - 8, 16: 16, 20: 1 | 1 << 16, 24: rate, 28: 2 * rate, 32: 2 | 16 << 16, 40: 2 * samples.length };
  for (const [at, value] of Object.entries(fields)) wav.setUint32(+at, value, true);
  samples.forEach((value, n) => wav.setInt16(44 + 2 * n, 32767 * Math.max(-1, Math.min(1, value)), true));
  return wav.buffer;
}
