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

  async put(path, body) {
    await this.#with(items => items.put({ path, body, stamp: Math.random() }));
    this.send();
  }

  // A redo may have replaced the item while it was on its way.
  #forget({ path, stamp }) {
    return this.#with(items => {
      const request = items.get(path);
      request.onsuccess = () => request.result?.stamp === stamp && items.delete(path);
      return request;
    });
  }

  // One sender at a time, in all tabs, so that an older take cannot land after a newer one.
  send() {
    return navigator.locks.request(this.database.name, async () => {
      this.problem = "";
      for (const path of await this.paths()) {
        const item = await this.get(path), signal = AbortSignal.timeout(120000);
        const reply = await fetch(path, { method: "PUT", body: item.body, signal }).catch(() => null);
        if (reply?.ok) await this.#forget(item);
        else if (reply?.status === 403) this.problem = "The server was restarted: open its new link in this browser.";
        else this.problem = reply ? await reply.text() : "The server cannot be reached.";
        if (!reply || reply.status === 403) break;
      }
      await this.onChange();
    });
  }
}
