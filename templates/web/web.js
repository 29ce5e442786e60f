// Comforts only: every page works without this script.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function checkChosenFiles(input) {
  const zone = input.closest(".drop");
  const check = () => {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    all(".notice", zone).forEach((old) => old.remove());
    if (bytes > input.dataset.megabytes * 2 ** 20) {
      const notice = Object.assign(document.createElement("p"), { className: "notice bad", role: "alert" });
      notice.textContent = input.dataset.tooLarge;
      zone.append(notice);
      input.value = "";
    } else if (input.files.length) {
      document.getElementById("check").click();
    }
  };
  input.addEventListener("change", check);
  // A file that is dropped beside the field would take the page's place.
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  document.addEventListener("dragleave", () => zone.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    zone.classList.remove("over");
    input.files = event.dataTransfer.files;
    check();
  });
}

function linkToLine(label) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "button line" });
  button.textContent = label.textContent;
  button.addEventListener("click", () => {
    const text = document.getElementById("text");
    const lines = text.value.split("\n");
    const index = label.dataset.line - 1;
    const start = lines.slice(0, index).reduce((sum, line) => sum + line.length + 1, 0);
    text.closest("details")?.setAttribute("open", "");
    text.focus();
    text.setSelectionRange(start, start + (lines[index] ?? "").length);
    text.scrollTop = (index - 3) * parseFloat(getComputedStyle(text).lineHeight);
  });
  label.replaceChildren(button);
}

// A browser may forbid storage. The grid then works as it does without a script.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const isFirstVisit = () => performance.getEntriesByType("navigation")[0]?.type === "navigate";

function runGrid(grid) {
  const form = grid.closest("form");
  const key = `paper ${grid.dataset.key}`;
  const spans = grid.dataset.spans.split(",").map((span) => span.split(" "));
  const periods = grid.dataset.periods.split(",").map((period) => period.split(" ").map(Number));
  const fields = () => all(".head [name], .qsos [name]", form);
  const named = (row, name) => row?.querySelector(`[name=${name}]`);

  function addRow() {
    const number = grid.children.length + 1;
    if (number > grid.dataset.most) return;
    const row = grid.lastElementChild.cloneNode(true);
    row.ariaLabel = row.ariaLabel.replace(/\d+/, number);
    row.querySelector("i").textContent = number;
    row.querySelector(".outside")?.remove();
    for (const field of all("[name]", row)) {
      field.value = "";
      field.ariaInvalid = null;
    }
    grid.append(row);
  }

  const clockOf = (row) => named(row, "time").value.replace(/[:.\s]/g, "").padStart(4, "0");

  function isOutside(row) {
    const day = named(row, "day")?.value ?? grid.dataset.day;
    const minute = Date.parse(`${day}T${clockOf(row).replace(/^../, "$&:")}Z`) / 60000;
    const isKnown = named(row, "time").value && !Number.isNaN(minute);
    return isKnown && !periods.some(([first, end]) => first <= minute && minute < end);
  }

  function markTime(row) {
    row.querySelector(".outside")?.remove();
    if (named(row, "time").value) mark(named(row, "time"));
    if (!isOutside(row)) return;
    named(row, "time").ariaInvalid = "true";
    const textContent = grid.dataset.outside;
    row.append(Object.assign(document.createElement("p"), { className: "outside", role: "alert", textContent }));
  }

  function mark(field) {
    const { pattern } = field.dataset;
    const value = field.value.replace(/\s/g, "").toUpperCase();
    field.ariaInvalid = pattern && value && !new RegExp(`^(?:${pattern})$`).test(value) ? "true" : null;
  }

  // The same as Grid._fill in robot/web/grid.py, but as one types.
  function fill(row) {
    const above = row.previousElementSibling;
    const clock = clockOf(row);
    const mode = named(row, "mode");
    if (mode) mode.value ||= spans.find(([first, end]) => first <= clock && clock < end)?.[2] ?? "";
    for (const select of all("select", row)) {
      if (select !== mode || !isOutside(row)) select.value ||= named(above, select.name)?.value ?? "";
    }
    const used = mode ? mode.value : grid.dataset.mode;
    for (const report of all(".sent .report input", row)) {
      if (used) report.value ||= ["CW", "RTTY", "DIGI"].includes(used) ? "599" : "59";
    }
    const own = all(".head [name^=sent]", form).map((field) => field.value.toUpperCase());
    for (const serial of all(".sent .serial input", row)) {
      const previous = above ? named(above, serial.name).value : "0";
      const isOmitted = serial.dataset.omittedWith.split(" ").some((code) => code && own.includes(code));
      if (/^\d+$/.test(previous) && !isOmitted) serial.value ||= String(+previous + 1).padStart(3, "0");
    }
  }

  function save() {
    const draft = { call: form.own_call.value.trim().toUpperCase(), values: fields().map((field) => field.value) };
    withStorage((storage) => storage.setItem(key, JSON.stringify({ ...draft, rows: grid.children.length })));
  }

  function restore() {
    const draft = withStorage((storage) => JSON.parse(storage.getItem(key)));
    if (!draft) return;
    while (grid.children.length < Math.min(draft.rows, grid.dataset.most)) addRow();
    fields().forEach((field, index) => {
      field.value = draft.values[index] ?? "";
      mark(field);
    });
  }

  // A reload of a checked grid sends the form again, without what was typed since.
  const isFresh = "posted" in grid.dataset && isFirstVisit();
  if (isFresh) save();
  else restore();
  all(".qso", grid).forEach(markTime);

  form.addEventListener("input", save);
  form.addEventListener("change", ({ target }) => {
    const row = target.closest(".qso");
    mark(target);
    if (row && ["time", "mode"].includes(target.name) && named(row, "time").value && !target.ariaInvalid) fill(row);
    if (row) {
      markTime(row);
      // A field that was marked as missing may have been filled in just now.
      all("[aria-invalid]:not([name=time])", row).forEach((field) => field.value && mark(field));
    }
    if (row && !row.nextElementSibling) addRow();
    save();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input, select")) return;
    event.preventDefault();
    if (event.target.name === "email") return document.getElementById("send")?.click();
    // Leaving the field fills in the row, and Enter then skips what is filled.
    event.target.blur();
    const later = fields().slice(fields().indexOf(event.target) + 1);
    (later.find((field) => !field.value) ?? event.target).focus();
  });
  document.getElementById("more").addEventListener("click", (event) => {
    event.preventDefault();
    for (let count = 0; count < 10; count++) addRow();
  });
  const clear = document.getElementById("clear");
  clear.hidden = false;
  clear.addEventListener("click", () => {
    if (!confirm(clear.dataset.sure)) return;
    withStorage((storage) => storage.removeItem(key));
    location.assign(location.pathname + location.search);
  });
}

function forgetSentGrid(marker) {
  const [edition, call] = marker.dataset.sent.split(" ");
  withStorage((storage) => {
    if (JSON.parse(storage.getItem(`paper ${edition}`)).call === call) storage.removeItem(`paper ${edition}`);
  });
}

all("input[data-megabytes]").forEach(checkChosenFiles);
all("[data-line]").forEach(linkToLine);
all(".qsos").forEach(runGrid);
if (isFirstVisit()) all("[data-sent]").forEach(forgetSentGrid);
