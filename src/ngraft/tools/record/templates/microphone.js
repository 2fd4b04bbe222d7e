// Raw samples, since a browser's own recorder compresses, and its filters change the speech.
const TAP = `registerProcessor("tap", class extends AudioWorkletProcessor {
  process([[samples]]) { if (samples) this.port.postMessage(samples); return true; }
});`;
const SILENT_RMS = 0.01, CLIPPED_SHARE = 0.001;

class Microphone {
  static async open(onLevel, onGone) {
    const context = new AudioContext(), microphone = new Microphone();
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    const stream = await navigator.mediaDevices.getUserMedia({ audio });
    stream.getAudioTracks()[0].onended = onGone;
    await context.audioWorklet.addModule(URL.createObjectURL(new Blob([TAP], { type: "text/javascript" })));
    const tap = new AudioWorkletNode(context, "tap", { channelCount: 1, channelCountMode: "explicit" });
    tap.port.onmessage = ({ data }) => {
      microphone.blocks?.push(data);
      onLevel(Math.max(...data.map(Math.abs)));
    };
    context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
    return Object.assign(microphone, { context, stream });
  }

  async start() {
    await this.context.resume();
    this.blocks = [];
  }

  stop(mostSeconds) {
    const rate = this.context.sampleRate;
    const samples = Float32Array.from(this.blocks.flatMap(block => [...block])).subarray(0, mostSeconds * rate);
    this.blocks = null;
    return { seconds: samples.length / rate, ...faultsOf(samples, rate), wav: wavOf(samples, rate) };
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
