// The people who have read in this browser. A tab holds one of them at a time, and no two tabs the same.
class Speakers {
  constructor(setId) {
    this.key = `ngraft-${setId}`;
    // Earlier releases kept a single id under the bare key.
    if (localStorage[this.key] && !this.get(localStorage[this.key])) this.add("", localStorage[this.key]);
  }

  get(id) { return JSON.parse(localStorage[`${this.key}/${id}`] ?? "null"); }

  all() {
    const keys = Object.keys(localStorage).filter(key => key.startsWith(`${this.key}/`));
    return keys.map(key => JSON.parse(localStorage[key])).sort((a, b) => a.number - b.number);
  }

  save(speaker) { localStorage[`${this.key}/${speaker.id}`] = JSON.stringify(speaker); }

  add(name, id = [...crypto.getRandomValues(new Uint8Array(8))].map(n => n.toString(16).padStart(2, "0")).join("")) {
    const speaker = { id, number: this.all().length + 1, name, notes: "", place: null, recorded: [], earlier: [] };
    this.save(speaker);
    return speaker;
  }

  named(name) { return this.all().find(each => !nameOf(each).localeCompare(name, "en", { sensitivity: "accent" })); }

  ofThisTab() { return this.get(sessionStorage[this.key]); }

  // Resolves to false if another tab has the speaker. The wait is for the page before a reload to let go.
  // The lock is per link, so that a tab from before a restart keeps nobody out.
  hold(speaker) {
    return new Promise(done => {
      navigator.locks.request(location.pathname + speaker.id, { signal: AbortSignal.timeout(700) }, () => {
        this.release?.();
        sessionStorage[this.key] = speaker.id;
        done(true);
        return new Promise(release => this.release = release);
      }).catch(() => done(false));
    });
  }
}

const nameOf = speaker => speaker.name.trim() || `Speaker ${speaker.number}`;
