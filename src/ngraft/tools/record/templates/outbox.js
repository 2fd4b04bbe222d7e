const RESTARTED = "The server was restarted: open its new link in this browser.";

// What the server does not have yet. It stays in IndexedDB through reloads and restarts.
class Outbox {
  static async open(name, onChange) {
    const request = indexedDB.open(`ngraft-${name}`);
    request.onupgradeneeded = () => request.result.createObjectStore("items", { keyPath: "path" });
    const database = await new Promise((done, fail) => {
      request.onsuccess = () => done(request.result);
      request.onerror = () => fail(request.error);
    });
    return Object.assign(new Outbox(), { database, onChange, problem: "" });
  }

  #with(action) {
    return new Promise((done, fail) => {
      const transaction = this.database.transaction("items", "readwrite");
      const request = action(transaction.objectStore("items"));
      transaction.oncomplete = () => done(request.result);
      transaction.onabort = () => fail(transaction.error);
    });
  }

  paths() { return this.#with(items => items.getAllKeys()); }

  get(path) { return this.#with(items => items.get(path)); }

  put(path, body, method) { return this.#with(items => items.put({ path, body, method, stamp: Math.random() })); }

  // A newer name may have replaced the item while it was on its way.
  #forget({ path, stamp }) {
    return this.#with(items => {
      const request = items.get(path);
      request.onsuccess = () => request.result?.stamp === stamp && items.delete(path);
      return request;
    });
  }

  // One sender at a time, in all tabs, so that an older take cannot land after a newer one.
  async send() {
    await navigator.locks.request(this.database.name, { ifAvailable: true }, async lock => {
      const tried = new Set();
      let problem = "", item;
      while (lock && (item = await this.#untried(tried))) {
        tried.add(item.stamp);
        const slow = setTimeout(() => { this.problem = "The server is slow to answer. Keep this page open."; this.onChange(); }, 5000);
        const request = { method: item.method ?? "PUT", body: item.body, signal: AbortSignal.timeout(120000) };
        const reply = await fetch(item.path, request).catch(() => null);
        clearTimeout(slow);
        if (reply?.ok) await this.#forget(item);
        else if (reply?.status === 403) problem = RESTARTED;
        else problem = reply ? await reply.text() : "The server cannot be reached.";
        if (!reply?.ok && reply?.status !== 422) break;  // only a take that is refused for good may be passed
      }
      if (lock) this.problem = problem;
    });
    await this.onChange();
  }

  async #untried(tried) {
    for (const path of await this.paths()) {
      const item = await this.get(path);
      if (item && !tried.has(item.stamp)) return item;
    }
  }
}
