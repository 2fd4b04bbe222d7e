"use strict";
// Sorts and filters in memory and draws one page of rows, so a long table stays quick.
const PAGE_ROWS = 15, LONG_TEXT = 24, SHOWN_QUERIES = 3;
const collator = new Intl.Collator();

function element(parent, tag, text = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  const numbers = typeof a === "number" && typeof b === "number";
  return direction * (numbers ? a - b : collator.compare(a, b));
}

function readable(value) {
  try {
    return /^(https?|file):/.test(value) ? decodeURI(value) : value;
  } catch {
    return value;
  }
}

// The folder that all the local pages share tells none of them apart.
function sharedFolder(rows) {
  const files = rows.flat().filter((value) => /^file:/.test(value));
  let folder = files[0]?.replace(/[^/]*$/, "") ?? "";
  while (files.some((file) => !file.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, "");
  return folder;
}

function fillCell(cell, value, folder) {
  if (typeof value === "number") {
    cell.textContent = Number.isInteger(value) ? value.toLocaleString("en") : value;
    return;
  }
  cell.title = value ?? "";
  const queries = cell.dataset.column === "queries" && value ? value.split(" | ") : [];
  if (/^https?:\/\//.test(value)) element(cell, "a", readable(value)).href = value;
  else if (/^file:/.test(value)) cell.textContent = "…/" + readable(value).slice(readable(folder).length);
  else if (queries.length > SHOWN_QUERIES) cell.textContent = `${queries.slice(0, SHOWN_QUERIES).join(" | ")} (+${queries.length - SHOWN_QUERIES})`;
  else cell.textContent = value ?? "";
  cell.classList.toggle("long", cell.textContent.length > LONG_TEXT);
}

function showTable(box, { columns, rows, total }) {
  const [search, previous, next, status] = box.querySelector(".controls").children;
  const numeric = columns.map((_, i) => rows.some((row) => typeof row[i] === "number"));
  const entries = rows.map((row) => ({ row, text: [...row, readable(row[0])].join("\t").toLowerCase() }));
  const labels = columns.map((name) => (name.includes(".") ? name : name.replaceAll("_", " ")));
  const folder = sharedFolder(rows), foundBy = columns.indexOf("queries");
  const body = box.querySelector("tbody");
  let first = 0;

  function fit() {
    const frame = box.querySelector(".scroll");
    box.classList.remove("stacked");
    box.classList.toggle("stacked", frame.scrollWidth > frame.clientWidth);
  }

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    // A whole query stands for its own pages, not for those of longer queries too.
    const matches = foundBy >= 0 && QUERIES.has(wanted)
      ? entries.filter(({ row }) => ` | ${row[foundBy] ?? ""} | `.toLowerCase().includes(` | ${wanted} | `))
      : entries.filter(({ text }) => text.includes(wanted));
    const last = Math.min(first + PAGE_ROWS, matches.length);
    body.replaceChildren();
    for (const { row } of matches.slice(first, last)) {
      const line = element(body, "tr");
      row.forEach((value, i) => {
        const cell = element(line, "td");
        cell.classList.toggle("number", numeric[i]);
        cell.dataset.column = labels[i];
        fillCell(cell, value, folder);
      });
    }
    status.textContent = last ? `${first + 1} to ${last} of ${matches.length.toLocaleString("en")}` : "No rows";
    if (total > rows.length) status.textContent += `; the TSV file has all ${total.toLocaleString("en")}`;
    previous.disabled = first === 0;
    next.disabled = last === matches.length;
    fit();
  }

  function showFrom(row) {
    first = row;
    draw();
  }

  const header = box.querySelector("thead tr");
  labels.forEach((label, i) => {
    const cell = element(header, "th");
    cell.classList.toggle("number", numeric[i]);
    element(cell, "button", label).onclick = () => {
      const ascending = cell.getAttribute("aria-sort") !== "ascending";
      for (const other of header.children) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", ascending ? "ascending" : "descending");
      entries.sort((a, b) => compare(a.row[i], b.row[i], ascending ? 1 : -1));
      showFrom(0);
    };
  });
  search.oninput = () => showFrom(0);
  previous.onclick = () => showFrom(first - PAGE_ROWS);
  next.onclick = () => showFrom(first + PAGE_ROWS);
  addEventListener("resize", fit);
  draw();
}

const tables = JSON.parse(document.getElementById("tables").textContent);
const QUERIES = new Set(tables.terms.rows.map(([query]) => query.toLowerCase()));
for (const box of document.querySelectorAll(".data")) showTable(box, tables[box.dataset.table]);
