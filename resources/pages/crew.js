// Ticking off one wave. fmdesk/exchange/web/crew_file.py reads the file that is saved here.

const { moves, places, floors, heading } = content;
const KEY = `fmdesk-crew:${heading.task}`;
const SNAG_KINDS = { other: "Other", damage: "Damage", missing: "Missing" };
const WHOLE_WAVE = "wave";

// What the crew has entered. It outlasts a new page for the same wave, but a tick counts only for the same destination.
const blank = () => ({ ticks: {}, snags: {}, saved: null, unsaved: false });
const tickKey = (move) => `${move.line} ${places[move.to]?.id ?? ""}`;
const isDone = (move) => tickKey(move) in work.ticks;
// The tab's history is a second copy, which survives a reload where the browser refuses storage.
let work = history.state ?? blank();
let isKept = true;

function catchUp() {
  if (isKept) work = recall(KEY) ?? work;
}

function keep() {
  isKept = remember(KEY, work);
  byId("unkept").hidden = isKept;
  if (!isKept) history.replaceState(work, "");
}

function edit(change) {
  catchUp(); // The same page may be open in another tab.
  change();
  work.unsaved = true;
  keep();
  showProgress();
}

// The building's wall-clock time, as the phone has it.
const clockTime = (now = new Date()) => new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 19);

// The list

function snagFields(key, about) {
  const known = work.snags[key] ?? { text: "", kind: "other" };
  const text = element("textarea", {
    rows: 2,
    maxlength: content.longestSnags,
    placeholder: "What is wrong? One line for each snag.",
    "aria-label": `Snags ${about}, one on each line`,
  });
  const options = Object.entries(SNAG_KINDS).map(([value, name]) => element("option", { value }, name));
  const kind = element("select", { "aria-label": `Kind of snag ${about}` }, options);
  [text.value, kind.value] = [known.text, known.kind];
  const fields = element("div", { class: "snags" }, text, kind);
  fields.addEventListener("input", () => edit(() => (work.snags[key] = { text: text.value, kind: kind.value })));
  return fields;
}

function way(move) {
  const target = places[move.to] ? `to ${addressOf(places[move.to])}` : `· ${move.instead}`;
  return places[move.from] ? `From ${addressOf(places[move.from])} ${target}` : `New ${target}`;
}

function moveRow(move) {
  const title = `No. ${move.number} ${move.name}`;
  const box = element("input", { type: "checkbox" });
  const load = joined(move.crates && counted(move.crates, "crate"), move.items?.join(", "));
  const words = element("span", {}, element("strong", {}, title), " ", element("span", {}, way(move)), " ", element("span", { class: "muted" }, load));
  const hasPlace = places[move.from] || places[move.to];
  const buttons = element(
    "div",
    { class: "buttons" },
    button("Snag", () => openSnags().querySelector("textarea").focus(), { "aria-label": `Snag for ${title}` }),
    hasPlace && button("Plan", () => locate(move, title), { "aria-label": `Plan for ${title}` }),
  );
  const row = element("li", { class: "move" }, element("label", { class: "tick" }, box, words), buttons);
  const openSnags = () => row.querySelector(".snags") ?? row.appendChild(snagFields(move.line, `for ${title}`));
  if (work.snags[move.line]?.text) openSnags();
  box.addEventListener("change", () =>
    edit(() => {
      if (box.checked) work.ticks[tickKey(move)] = clockTime();
      else delete work.ticks[tickKey(move)];
    }),
  );
  return { move, row, box, text: `${title} ${way(move)} ${load}`.toLowerCase() };
}

let groups = [];

function showList() {
  const [end, otherEnd] = byId("grouping").value === "to" ? ["to", "from"] : ["from", "to"];
  // A move with no such end is listed on the floor where its work is.
  const positionOf = (move) => move[end] ?? move[otherEnd] ?? places.length;
  const inOrder = [...moves].sort((a, b) => positionOf(a) - positionOf(b) || a.number - b.number);
  groups = [...floors.keys(), undefined]
    .map((floor) => {
      const rows = inOrder.filter((move) => places[positionOf(move)]?.floor === floor).map(moveRow);
      const title = element("h2");
      const section = element("section", {}, title, element("ul", {}, rows.map(({ row }) => row)));
      return { name: floors[floor]?.name ?? "No floor", rows, title, section };
    })
    .filter(({ rows }) => rows.length);
  byId("floors").replaceChildren(...groups.map(({ section }) => section));
  byId("other").replaceChildren(snagFields(WHOLE_WAVE, "that belong to no move"));
  showProgress();
  filter();
}

// A row that is ticked stays until the list is next filtered, so that a slip of the thumb can be put right.
function filter() {
  const words = byId("query").value.toLowerCase().split(/\s+/);
  for (const { rows, section } of groups) {
    for (const { move, row, text } of rows) {
      row.hidden = !words.every((word) => text.includes(word)) || (byId("only-open").checked && isDone(move));
    }
    section.hidden = rows.every(({ row }) => row.hidden);
  }
  byId("nothing").hidden = groups.some(({ section }) => !section.hidden);
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text; // A screen reader would repeat it.
}

function showProgress() {
  for (const { name, rows, title } of groups) {
    for (const { move, row, box } of rows) {
      box.checked = isDone(move);
      row.classList.toggle("done", box.checked);
    }
    setText(title, `${name}: ${rows.filter(({ box }) => box.checked).length} of ${rows.length} done`);
  }
  setText(byId("progress"), `${moves.filter(isDone).length} of ${moves.length} done`);
  const saved = work.saved ? `Saved at ${work.saved.slice(11, 16)}. Send the file to the office.` : "";
  setText(byId("saved"), work.unsaved ? "Not yet saved as a file" : saved);
}

const plan = new Plan(byId("plan"));

function locate(move, title) {
  const marks = [
    { place: places[move.from], pin: "From" },
    { place: places[move.to], pin: "To", arrival: true },
  ].filter(({ place }) => place);
  const show = (mark) => {
    plan.show(mark.place.floor, marks);
    plan.frame(mark.place.path ? [mark.place] : []);
    ends.forEach((each, number) => each.setAttribute("aria-pressed", marks[number] === mark));
  };
  const ends = marks.map((mark) => button(`${mark.pin} ${addressOf(mark.place)}`, () => show(mark)));
  byId("locating-title").textContent = title;
  byId("ends").replaceChildren(...ends, button("Close", () => byId("locating").close()));
  byId("locating").showModal();
  show(marks[marks.length - 1]);
}

// Saving

function snagsOf(key) {
  const { text = "", kind } = work.snags[key] ?? {};
  // Half of an emoji, which the field's limit can leave, is not valid in a file.
  return text.trim() ? { text: text.replace(/\p{Surrogate}/gu, ""), kind } : undefined;
}

function save(finished) {
  byId("saving").close();
  const now = clockTime();
  const file = {
    ...heading,
    at: moves.filter(isDone).map((move) => work.ticks[tickKey(move)]).sort().pop() ?? now,
    finished,
    moves: moves.map((move) => ({
      line: move.line,
      subject: move.subject,
      number: move.number,
      to: places[move.to]?.id ?? null,
      done: isDone(move),
      snags: snagsOf(move.line),
    })),
    snags: snagsOf(WHOLE_WAVE),
  };
  const href = URL.createObjectURL(new Blob([JSON.stringify(file)], { type: "application/json" }));
  element("a", { href, download: `${content.fileName} ${now.slice(0, 16).replace("T", " ").replace(":", "")}.json` }).click();
  Object.assign(work, { saved: now, unsaved: false });
  keep();
  showProgress();
}

function askThenSave() {
  catchUp();
  const left = moves.length - moves.filter(isDone).length;
  if (!left) return save(true);
  byId("saving-title").textContent = `${counted(left, "move has", "moves have")} no tick`;
  byId("saving").showModal();
}

function clear() {
  if (!confirm("Clear every tick and snag on this page?")) return;
  work = blank();
  keep();
  showList();
}

byId("title").textContent = content.wave;
byId("when").textContent = content.when;
byId("revision").textContent = joined(content.project, content.revision);
byId("query").addEventListener("input", filter);
byId("only-open").addEventListener("change", filter);
byId("grouping").addEventListener("change", showList);
byId("clear").addEventListener("click", clear);
byId("save").addEventListener("click", askThenSave);
byId("save-finished").addEventListener("click", () => save(true));
byId("save-so-far").addEventListener("click", () => save(false));
byId("not-now").addEventListener("click", () => byId("saving").close());
addEventListener("storage", () => {
  catchUp();
  showList();
});
// The history has a copy only if storage was refused, and then it is the newer one.
isKept = !history.state;
catchUp();
keep();
if (isKept) history.replaceState(null, "");
reveal();
showList();
