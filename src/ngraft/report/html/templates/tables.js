"use strict";
// Sorts and filters in memory and draws one page of rows, so a long table stays quick.
const PAGE_ROWS = 15;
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

function fillCell(cell, value) {
  if (typeof value === "number") {
    cell.textContent = Number.isInteger(value) ? value.toLocaleString("en") : value;
    return;
  }
  cell.title = value ?? "";
  if (/^https?:\/\//.test(value)) element(cell, "a", value).href = value;
  else if (/^file:/.test(value)) cell.textContent = "…/" + value.split("/").slice(-3).join("/");
  else cell.textContent = value ?? "";
}

function showTable(box, { columns, rows, total }) {
  const [search, previous, next, status] = box.querySelector(".controls").children;
  const numeric = columns.map((_, i) => rows.some((row) => typeof row[i] === "number"));
  const entries = rows.map((row) => ({ row, text: row.join("\t").toLowerCase() }));
  const body = box.querySelector("tbody");
  let first = 0;

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const matches = entries.filter((entry) => entry.text.includes(wanted));
    const last = Math.min(first + PAGE_ROWS, matches.length);
    body.replaceChildren();
    for (const { row } of matches.slice(first, last)) {
      const line = element(body, "tr");
      row.forEach((value, i) => {
        const cell = element(line, "td");
        cell.classList.toggle("number", numeric[i]);
        fillCell(cell, value);
      });
    }
    status.textContent = last ? `${first + 1} to ${last} of ${matches.length.toLocaleString("en")}` : "No rows";
    if (total > rows.length) status.textContent += `; the TSV file has all ${total.toLocaleString("en")}`;
    previous.disabled = first === 0;
    next.disabled = last === matches.length;
  }

  function showFrom(row) {
    first = row;
    draw();
  }

  const header = box.querySelector("thead tr");
  columns.forEach((name, i) => {
    const cell = element(header, "th");
    cell.classList.toggle("number", numeric[i]);
    element(cell, "button", name.includes(".") ? name : name.replaceAll("_", " ")).onclick = () => {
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
  draw();
}

const tables = JSON.parse(document.getElementById("tables").textContent);
for (const box of document.querySelectorAll(".data")) showTable(box, tables[box.dataset.table]);
