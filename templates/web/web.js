// Comforts only: every page works without this script. It keeps to what Firefox 115, the last for Windows 7, has.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function alertOf(className, textContent) {
  const alert = Object.assign(document.createElement("p"), { className, textContent });
  alert.setAttribute("role", "alert");
  return alert;
}

function setInvalid(field, isInvalid) {
  if (isInvalid) field.setAttribute("aria-invalid", "true");
  else field.removeAttribute("aria-invalid");
}

function checkChosenFiles(input) {
  const zone = input.closest(".drop");
  const check = () => {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    all(".notice", zone).forEach((old) => old.remove());
    if (bytes > input.dataset.megabytes * 2 ** 20) {
      zone.append(alertOf("notice bad", input.dataset.tooLarge));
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
    return use();
  } catch {
    return null;
  }
}

// Each tab has a draft of its own in sessionStorage, and a copy in localStorage that outlives the tab.
const draftsOf = (key) =>
  Object.keys(localStorage)
    .filter((name) => name === key || name.startsWith(`${key} `))
    .map((name) => ({ ...JSON.parse(localStorage.getItem(name)), name }));

const typedFields = (draft) => draft.values.filter(Boolean).length;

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
    row.setAttribute("aria-label", row.getAttribute("aria-label").replace(/\d+/, number));
    row.querySelector("i").textContent = number;
    row.querySelector(".outside")?.remove();
    for (const field of all("[name]", row)) {
      field.value = "";
      setInvalid(field, false);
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
    setInvalid(named(row, "time"), true);
    row.append(alertOf("outside", grid.dataset.outside));
  }

  function mark(field) {
    const { pattern } = field.dataset;
    const value = field.value.replace(/\s/g, "").toUpperCase();
    setInvalid(field, pattern && value && !new RegExp(`^(?:${pattern})$`).test(value));
  }

  // The same as PaperLog._fill in robot/web/grid.py, but as one types. Only here, in sight, is the received report filled.
  function fill(row) {
    const above = row.previousElementSibling;
    const clock = clockOf(row);
    const mode = named(row, "mode");
    if (mode) mode.value ||= spans.find(([first, end]) => first <= clock && clock < end)?.[2] ?? "";
    for (const select of all("select", row)) {
      if (select !== mode || !isOutside(row)) select.value ||= named(above, select.name)?.value ?? "";
    }
    const used = mode ? mode.value : grid.dataset.mode;
    for (const report of all(".report input", row)) {
      if (used) report.value ||= ["CW", "RTTY", "DIGI"].includes(used) ? "599" : "59";
    }
    const codes = all(".head [name^=sent]", form).map((field) => field.value.toUpperCase());
    for (const serial of all(".sent .serial input", row)) {
      const previous = above ? named(above, serial.name).value : "0";
      const isOmitted = serial.dataset.omittedWith.split(" ").some((code) => code && codes.includes(code));
      if (/^\d+$/.test(previous) && !isOmitted) serial.value ||= String(+previous + 1).padStart(3, "0");
    }
  }

  const own = withStorage(() => JSON.parse(sessionStorage.getItem(key)));
  // The copy gets a new name at each load, since a tab that is duplicated brings the other's sessionStorage along.
  const name = `${key} ${Math.random()}`;
  let former = own?.name;

  function save() {
    const call = form.own_call.value.trim().toUpperCase();
    const draft = { name, call, values: fields().map((field) => field.value), rows: grid.children.length };
    withStorage(() => {
      sessionStorage.setItem(key, JSON.stringify(draft));
      if (typedFields(draft)) localStorage.setItem(name, JSON.stringify(draft));
      else localStorage.removeItem(name);
      localStorage.removeItem(former);
    });
  }

  function restore() {
    const fullest = () => draftsOf(key).sort((one, other) => typedFields(other) - typedFields(one))[0];
    const draft = own ?? ("posted" in grid.dataset ? null : withStorage(fullest));
    if (!draft) return;
    former = draft.name;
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

  // After the deadline, /paper alone may be another edition's grid.
  const edition = new URL(form.action).searchParams.get("edition");
  if (edition && !location.search.includes("edition=")) history.replaceState(null, "", form.action.split("#")[0]);

  form.addEventListener("input", save);
  // Another tab may have taken over the copy.
  addEventListener("pagehide", () => withStorage(() => sessionStorage.getItem(key) && save()));
  form.addEventListener("change", ({ target }) => {
    const row = target.closest(".qso");
    mark(target);
    const isValid = !target.hasAttribute("aria-invalid");
    if (row && ["time", "mode"].includes(target.name) && named(row, "time").value && isValid) fill(row);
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
    fields().forEach((field) => (field.value = ""));
    save();
    location.assign(location.pathname + location.search);
  });
}

function forgetSentGrid(marker) {
  const [edition, call] = marker.dataset.sent.split(" ");
  const key = `paper ${edition}`;
  withStorage(() => {
    for (const draft of draftsOf(key)) if (draft.call === call) localStorage.removeItem(draft.name);
    if (JSON.parse(sessionStorage.getItem(key)).call === call) sessionStorage.removeItem(key);
  });
}

all("input[data-megabytes]").forEach(checkChosenFiles);
all("[data-line]").forEach(linkToLine);
all(".qsos").forEach(runGrid);
if (isFirstVisit()) all("[data-sent]").forEach(forgetSentGrid);
