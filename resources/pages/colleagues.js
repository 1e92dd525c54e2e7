// Finding people, teams and places. What is shown follows from the address, so that everything has a link.

const MOST_RESULTS = 40;
const MOST_NAMES = 6;
const ME = `fmdesk-me:${content.project}`;
const KINDS = { room: "Room", workstation: "Desk", group: "Desks", neighbourhood: "Neighbourhood" };
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i", ς: "σ", "’": "'" };
const { people, places, teams, floors } = content;
const lists = { person: people, team: teams, place: places };

// `time` is "now" or "after", which are also the keys of a person's two places.
const shown = { type: null, record: null, time: "now", floor: 0, move: null };
let choosingMe = false;

const folded = (text) =>
  text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/[ßæœøłđðþıς’]/g, (letter) => PLAIN_LETTERS[letter]);
const hrefOf = (type, record, time = shown.time) => `#${type}=${record.id}${time === "after" ? "&after" : ""}`;
const placeOf = (person) => places[person[shown.time]];
const me = () => people.find(({ id }) => id === recall(ME));

function groupedBy(things, keysOf) {
  const groups = new Map();
  for (const thing of things) {
    for (const key of keysOf(thing)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(thing);
    }
  }
  return (key) => groups.get(key) ?? [];
}

function teamsOf(person) {
  const chain = new Set();
  for (let team = teams[person.team]; team && !chain.has(team); team = teams[team.parent]) chain.add(team);
  return chain;
}

const sitters = { now: groupedBy(people, ({ now }) => [places[now]]), after: groupedBy(people, ({ after }) => [places[after]]) };
const peopleAt = (place) => sitters[shown.time](place);
const membersOf = groupedBy(people, teamsOf);
const partsOf = groupedBy(places, ({ room }) => [places[room]]);
const sharedDesksOf = groupedBy(places, ({ pool }) => [places[pool]]);

// Searching

const index = [
  ...people.map((record) => ["person", record, record.name, [teams[record.team]?.name, record.title, record.email]]),
  ...teams.map((record) => ["team", record, record.name, []]),
  ...places.map((record) => ["place", record, record.code, [record.name, KINDS[record.kind], floors[record.floor].name]]),
].map(([type, record, title, more]) => ({ type, record, title: folded(title), text: folded([title, ...more].join(" ")) }));

function search(query) {
  const wanted = folded(query).trim();
  const words = wanted.split(/[\s,]+/).filter(Boolean);
  const ranks = [[], [], [], []];
  for (const entry of index) {
    if (words.every((word) => entry.text.includes(word)) && (!choosingMe || entry.type === "person")) {
      const begins = words.every((word) => ` ${entry.title}`.includes(` ${word}`));
      const inTitle = words.every((word) => entry.title.includes(word));
      ranks[[entry.title === wanted, begins, inTitle, true].indexOf(true)].push(entry);
    }
  }
  return ranks.flat();
}

function whereabouts(person) {
  if (placeOf(person)) return addressOf(placeOf(person));
  return person.starts && shown.time === "now" ? `Starts on ${person.starts}` : "No desk";
}

function summaryOf(type, record) {
  if (type === "person") return joined(teams[record.team]?.name, whereabouts(record), record.days);
  if (type === "team") return joined("Team", counted(membersOf(record).length, "person", "people"));
  return joined(record.name ?? KINDS[record.kind], floors[record.floor].name);
}

function linkRow(type, record, summary = summaryOf(type, record)) {
  const title = element("bdi", {}, type === "place" ? record.code : record.name);
  return element("li", {}, element("a", { href: hrefOf(type, record) }, title, " ", element("span", { class: "muted" }, summary)));
}

function showResults() {
  const query = byId("query").value.trim();
  const found = query ? search(query) : [];
  const more = found.length > MOST_RESULTS ? `. Here are the first ${MOST_RESULTS}` : "";
  const outcome = found.length ? `${counted(found.length, "match", "matches")}${more}.` : `Nothing matches “${query}”.`;
  const prompt = choosingMe ? "Type your name, then choose yourself from the list." : "";
  byId("status").textContent = query ? outcome : prompt;
  byId("results").replaceChildren(...found.slice(0, MOST_RESULTS).map(({ type, record }) => linkRow(type, record)));
  byId("card").hidden = Boolean(query) || choosingMe;
  byId("page").classList.toggle("searching", Boolean(query));
}

// The card of a person, team, place or floor

const heading = (text) => element("h2", { tabindex: -1 }, element("bdi", {}, text));
const links = (rows) => (rows.length ? element("ul", { class: "links" }, rows) : null);
const placeLink = (place) => element("a", { href: hrefOf("place", place) }, addressOf(place));

function facts(pairs) {
  const known = pairs.filter(([, value]) => value);
  const rows = known.flatMap(([term, value]) => [element("dt", {}, term), element("dd", {}, value)]);
  return rows.length ? element("dl", {}, rows) : null;
}

function moveCard(person, move, number) {
  const endButton = (end, time) => {
    const place = places[move[end]];
    const showOnPlan = () => {
      Object.assign(shown, { move, time, floor: place.floor });
      history.replaceState(null, "", hrefOf("person", person));
      showPlan();
      showSeat();
    };
    return place && button(addressOf(place), showOnPlan, { "aria-label": `Show ${addressOf(place)} on the plan` });
  };
  const count = person.moves.length > 1 ? ` ${number + 1} of ${person.moves.length}` : "";
  return element(
    "div",
    { class: "move" },
    element("h3", {}, `${person === me() ? "My move" : "Move"}${count}: ${move.date ?? "a new date is still to be set"}`),
    facts([
      ["From", endButton("from", "now")],
      ["To", endButton("to", "after") ?? "Not decided yet"],
    ]),
  );
}

function showSeat() {
  const person = shown.record;
  const seat = placeOf(person) ? placeLink(placeOf(person)) : whereabouts(person);
  const anyDesk = placeOf(person)?.kind === "neighbourhood" ? "any shared desk in " : "";
  byId("seat").replaceChildren(shown.time === "now" ? "Now: " : "After the move: ", anyDesk, seat);
}

function personCard(person) {
  const team = teams[person.team];
  const stays = content.hasMoves && !person.moves && !person.starts && person.now === person.after;
  const forget = () => {
    remember(ME, null);
    chooseMe();
  };
  return [
    heading(person.name),
    element("p", { id: "seat" }),
    ...(person.moves ?? []).map((move, number) => moveCard(person, move, number)),
    stays && element("p", { class: "muted" }, "No move is planned."),
    facts([
      ["First day", person.starts],
      ["Team", team && element("a", { href: hrefOf("team", team) }, team.name)],
      ["Title", person.title],
      ["Office days", person.days],
      ["Email", person.email && element("a", { href: `mailto:${encodeURIComponent(person.email).replace("%40", "@")}` }, person.email)],
      ["Phone", person.phone],
    ]),
    person === me() && element("div", {}, button("This is not me", forget)),
  ];
}

function teamCard(team) {
  const members = membersOf(team);
  const onFloor = groupedBy(members, (person) => [placeOf(person)?.floor]);
  const floorButtons = floors.map(
    (floor, number) => onFloor(number).length && button(`${floor.name}: ${onFloor(number).length}`, () => showFloor(number)),
  );
  return [
    heading(team.name),
    element("p", {}, counted(members.length, "person", "people")),
    element("div", { class: "actions" }, floorButtons),
    links(members.map((person) => linkRow("person", person))),
  ];
}

const nameWithDays = ({ name, days }) => (days ? `${name} (${days})` : name);

function whoIsAt(place) {
  if (places[place.pool]) return [`Shared in ${places[place.pool].code}`];
  const here = peopleAt(place);
  return here.length > MOST_NAMES ? [counted(here.length, "person", "people")] : here.map(nameWithDays);
}

const placeRow = (place) => linkRow("place", place, joined(place.name, ...whoIsAt(place)));

function placeCard(place) {
  const here = peopleAt(place);
  const room = places[place.room];
  const pool = places[place.pool];
  const isDesk = place.kind === "workstation" && !pool;
  const sharedDesks = sharedDesksOf(place).length;
  return [
    heading(joined(`${KINDS[place.kind]} ${place.code}`, place.name)),
    facts([
      ["Floor", floors[place.floor].name],
      ["Room", room && element("a", { href: hrefOf("place", room) }, joined(room.code, room.name))],
      ["Shared in", pool && element("a", { href: hrefOf("place", pool) }, pool.code)],
    ]),
    sharedDesks && element("p", {}, `Its people use any of its ${counted(sharedDesks, "shared desk")}.`),
    (isDesk || sharedDesks) && here.length > 1 && element("h3", {}, "Shared by"),
    isDesk && !here.length && people.length && element("p", {}, "Nobody has this desk."),
    links([...here.map((person) => linkRow("person", person, joined(teams[person.team]?.name, person.days))), ...partsOf(place).map(placeRow)]),
  ];
}

function floorCard() {
  if (!floors.length) return [heading("Everyone"), element("p", {}, "Search for a name or a team.")];
  const rooms = places.filter(({ floor, room }) => floor === shown.floor && room === undefined);
  return [heading(floors[shown.floor].name), links(rooms.map(placeRow))];
}

function showCard() {
  const card = { person: personCard, team: teamCard, place: placeCard }[shown.type] ?? floorCard;
  byId("card").replaceChildren(...card(shown.record).filter(Boolean));
  byId("page").classList.toggle("browsing", !shown.type);
  if (shown.type === "person") showSeat();
}

// The plan

function marks() {
  const { type, record, move } = shown;
  if (type === "place") return [{ place: record }];
  if (type === "team") return [...new Set(membersOf(record).map(placeOf))].filter(Boolean).map((place) => ({ place }));
  if (type !== "person") return [];
  if (!record.moves) return [{ place: placeOf(record) ?? places[record.after] }].filter(({ place }) => place);
  const { from, to } = move ?? { from: record.now, to: record.moves[record.moves.length - 1].to };
  return [
    { place: places[from], pin: from === record.now ? "Now" : "From" },
    { place: places[to], pin: "To", arrival: true },
  ].filter(({ place }) => place);
}

function namesAt(place) {
  const here = peopleAt(place);
  if (here.length > MOST_NAMES) return [counted(here.length, "person", "people")];
  if (here.length > 1) return here.flatMap(({ name, days }) => [name, days]).filter(Boolean);
  // A name on two lines can be written larger on a desk.
  return here.flatMap(({ name }) => (place.kind === "room" ? [name] : name.split(/ (?=\S+$)/)));
}

function showPlan({ keepView = false } = {}) {
  for (const time of ["now", "after"]) byId(time).setAttribute("aria-pressed", shown.time === time);
  if (!floors.length) return;
  byId("floors").value = shown.floor;
  const marked = plan.show(shown.floor, marks(), namesAt);
  if (keepView) plan.place();
  else plan.frame(marked);
}

function showFloor(number) {
  shown.floor = number;
  if (!shown.type) showCard();
  showPlan();
}

// The floor that has the most of what is selected, and where there is a tie the one that is shown.
function bestFloor() {
  const { type, record } = shown;
  if (type === "place") return record.floor;
  if (type === "person") return (placeOf(record) ?? marks()[0]?.place)?.floor ?? shown.floor;
  const onFloor = groupedBy(type ? membersOf(record) : [], (person) => [placeOf(person)?.floor]);
  return floors.reduce((best, _, number) => (onFloor(number).length > onFloor(best).length ? number : best), shown.floor);
}

// Following the address

function follow({ keepView = false, focus = true } = {}) {
  const asked = new URLSearchParams(location.hash.slice(1));
  const type = Object.keys(lists).find((each) => asked.has(each));
  const record = lists[type]?.find(({ id }) => id === asked.get(type));
  if (choosingMe && type === "person" && record) remember(ME, record.id);
  choosingMe = false;
  Object.assign(shown, { type: record ? type : null, record, move: null, time: asked.has("after") && content.hasMoves ? "after" : "now" });
  shown.floor = bestFloor();
  byId("query").value = "";
  showResults();
  if (type && !record) byId("status").textContent = "That link leads to someone or something that is not on this page. Try a search.";
  showCard();
  showPlan({ keepView });
  byId("panel").scrollTop = 0;
  if (focus) byId("card").querySelector("h2").focus();
}

function go(href, options) {
  if (href !== location.hash) history.pushState(null, "", href);
  follow(options);
}

function setTime(time) {
  const query = byId("query").value;
  const bare = time === "after" ? "#after" : "#";
  go(shown.type ? hrefOf(shown.type, shown.record, time) : bare, { keepView: !shown.type, focus: false });
  byId("query").value = query;
  showResults();
}

function chooseMe() {
  setTime("after");
  choosingMe = true;
  byId("query").value = "";
  showResults();
  byId("query").focus();
}

function stepThroughResults(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops = [byId("query"), ...byId("results").querySelectorAll("a")];
  if (step && stops.includes(event.target)) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Escape" && stops.includes(event.target)) {
    choosingMe = false;
    byId("query").value = "";
    showResults();
    byId("query").focus();
  }
}

function followLink(event) {
  const href = event.target.closest("a")?.getAttribute("href");
  if (href?.startsWith("#") && !(event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    go(href);
  }
}

const plan = new Plan(byId("plan"), (place) => go(hrefOf("place", place), { keepView: true, focus: false }));
const searchFor = people.length ? "Name, team or room" : "Room or desk";
byId("title").textContent = people.length ? "Find a colleague" : "Find a room";
byId("published").textContent = joined(content.project, `as of ${content.published}`);
filled(byId("query"), { placeholder: searchFor, "aria-label": `Search: ${searchFor}` }, []);
byId("floors").append(...floors.map(({ name }, number) => element("option", { value: number }, name)));
byId("floor").hidden = !floors.length;
byId("times").hidden = byId("my-move").hidden = !content.hasMoves;

byId("query").addEventListener("input", showResults);
byId("finding").addEventListener("submit", (event) => {
  event.preventDefault();
  byId("results").querySelector("a")?.click();
});
byId("my-move").addEventListener("click", () => (me() ? go(hrefOf("person", me(), "after")) : chooseMe()));
byId("floors").addEventListener("change", (event) => showFloor(Number(event.target.value)));
byId("now").addEventListener("click", () => setTime("now"));
byId("after").addEventListener("click", () => setTime("after"));
byId("page").addEventListener("keydown", stepThroughResults);
byId("panel").addEventListener("click", followLink);
addEventListener("popstate", () => follow());
reveal();
follow({ focus: false });
// On a phone, the focus would bring up a keyboard over the plan.
if (!location.hash && matchMedia("(pointer: fine)").matches) byId("query").focus();
