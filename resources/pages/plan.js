// A floor plan that pans and zooms by mouse, touch and keyboard. Its lengths are centimetres.

const SVG = "http://www.w3.org/2000/svg";
const SMALLEST_TEXT = 8; // Pixels. Smaller labels are hidden.
const LETTER_WIDTH = 0.6; // As a share of the font's size.
const GREATEST_SCALE = 1.5; // Pixels to the centimetre.
const CLOSE_SCALE = 0.38; // At which a desk's name can be read.
const MOST_PINS = 4;

const shape = (tag, attributes = {}, ...children) => filled(document.createElementNS(SVG, tag), attributes, children);

function labelNode({ x, y, lines, size }) {
  const texts = lines.map((line, row) =>
    shape("text", { x, y: y + (row - (lines.length - 1) / 2) * size * 1.2, class: row ? "" : "code" }, line),
  );
  return shape("g", { "font-size": size }, texts);
}

class Plan {
  // `onPick` is called with a place that is clicked or tapped.
  constructor(holder, onPick = () => {}) {
    this.drawing = shape("g");
    this.labelLayer = shape("g");
    this.pinLayer = shape("g", { class: "pins" });
    this.sheet = element(
      "div",
      { class: "sheet", tabindex: 0, role: "application" },
      shape("svg", { "aria-hidden": "true" }, this.drawing, this.pinLayer),
    );
    const zoom = element(
      "div",
      { class: "zoom" },
      button("+", () => this.zoom(1.5), { "aria-label": "Zoom in" }),
      button("−", () => this.zoom(1 / 1.5), { "aria-label": "Zoom out" }),
      button("Fit", () => this.frame([]), { "aria-label": "Fit the whole floor" }),
    );
    holder.append(this.sheet, zoom);
    Object.assign(this, { onPick, floor: null, labels: [], pins: [], framed: [], scale: 1, x: 0, y: 0, width: 0, height: 0 });
    this.pointers = new Map();
    this.listen();
  }

  listen() {
    const on = (type, handle) => this.sheet.addEventListener(type, handle.bind(this), { passive: false });
    on("pointerdown", this.press);
    on("pointermove", this.drag);
    on("pointerup", this.release);
    on("pointercancel", (event) => this.pointers.delete(event.pointerId));
    on("keydown", this.key);
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaMode ? event.deltaY * 30 : event.deltaY;
      this.zoom(Math.exp(-pixels / 400), this.pointOf(event));
    });
    new ResizeObserver(() => {
      this.measure();
      if (this.framed) this.frame(this.framed);
      else this.place();
    }).observe(this.sheet);
  }

  measure() {
    Object.assign(this, { width: this.sheet.clientWidth, height: this.sheet.clientHeight });
  }

  drawFloor(floorNumber) {
    this.floor = content.floors[floorNumber];
    const size = ({ box }) => (box[2] - box[0]) * (box[3] - box[1]);
    // The largest first, so that desks and inner rooms lie on top.
    const places = content.places.filter((each) => each.floor === floorNumber && each.path).sort((a, b) => size(b) - size(a));
    this.areas = places.map((place) => Object.assign(shape("path", { d: place.path }), { place }));
    const fixtures = this.floor.layers.map(({ kind, areas, lines }) =>
      shape("g", { class: `fixtures ${kind}` }, areas.map((d) => shape("path", { d, class: "area" })), shape("path", { d: lines })),
    );
    this.drawing.replaceChildren(shape("g", {}, this.areas, fixtures), this.labelLayer);
  }

  // `marks` are {place, arrival, pin}. `namesAt` gives the lines to write in a place. Returns the marked places.
  // Follow it with `frame`, or with `place` to keep the view.
  show(floorNumber, marks, namesAt = () => []) {
    if (this.floor !== content.floors[floorNumber]) this.drawFloor(floorNumber);
    const here = marks.filter(({ place }) => place.floor === floorNumber && place.path);
    const looks = new Map(here.map(({ place, arrival }) => [place, arrival ? "arrival" : "found"]));
    const pools = new Set(this.areas.map(({ place }) => content.places[place.pool]));
    this.labels = [];
    this.labelLayer.replaceChildren();
    for (const area of this.areas) {
      // A neighbourhood lies over its shared desks, which take its colour and its name.
      const pool = content.places[area.place.pool];
      const names = pool ? [pool.code] : namesAt(area.place);
      const isOutline = area.place.kind === "group" || pools.has(area.place);
      const colour = looks.get(area.place) ?? looks.get(pool) ?? (names.length ? "taken" : "");
      const look = `${area.place.kind} ${colour}${isOutline ? " outline" : ""}`;
      if (area.getAttribute("class") !== look) area.setAttribute("class", look);
      if (!isOutline) this.labels.push(...this.labelsOf(area.place, names));
    }
    this.pins = here.length > MOST_PINS ? [] : here.map((mark) => this.pinOf(mark));
    this.pinLayer.replaceChildren(...this.pins.map(({ node }) => node));
    const marked = here.length > MOST_PINS ? counted(here.length, "place") : here.map(({ place }) => place.code).join(" and ");
    const showing = marked ? `, showing ${marked}` : "";
    this.sheet.setAttribute("aria-label", `Plan of ${this.floor.name}${showing}. Arrow keys pan, and plus and minus zoom.`);
    return here.map(({ place }) => place);
  }

  // A place has its number alone from afar, and its name and people too from close by.
  labelsOf(place, names) {
    const [x, y, width, height] = place.label;
    const isRoom = place.kind === "room";
    const label = (lines, greatest) => {
      const longest = Math.max(...lines.map((line) => line.length));
      const size = Math.min(greatest, (0.92 * width) / (longest * LETTER_WIDTH), (0.8 * height) / lines.length);
      return { place, x, y, reach: width / 2, lines, size, from: SMALLEST_TEXT / size, until: Infinity };
    };
    const brief = label([place.code], isRoom ? 110 : 36);
    const details = [place.name, ...names].filter(Boolean);
    const whole = label([place.code, ...details], isRoom ? 45 : 26);
    return [{ ...brief, until: whole.from }, whole];
  }

  pinOf({ place, arrival, pin = "" }) {
    const half = Math.max(11, 4 * pin.length + 6);
    const d = `M0 0l-6-8H${-half}v-22H${half}v22H6z`;
    const node = shape("g", { class: arrival ? "pin to" : "pin" }, shape("path", { d }), shape("text", { y: -19 }, pin || "●"));
    const isRoom = place.kind === "room";
    return { node, x: place.label[0], y: isRoom ? Math.max(place.box[1], place.label[1] - 90) : place.box[1] };
  }

  // Bring places into view, or with none the whole floor. They stay in view until the user pans or zooms.
  frame(places) {
    this.measure();
    const { width, height } = this;
    this.framed = places;
    if (!this.floor || !width || !height) return;
    const boxes = places.length ? places.map(({ box }) => box) : [[0, 0, ...this.floor.size]];
    const [left, top, right, bottom] = [Math.min, Math.min, Math.max, Math.max].map((pick, side) => pick(...boxes.map((box) => box[side])));
    const needed = this.labels.filter(({ place }) => places.includes(place)).map(({ from }) => from * 1.05);
    const close = Math.min(Math.max(CLOSE_SCALE, ...needed), 2 * CLOSE_SCALE);
    const margin = places.length ? Math.min(90, height / 3) : 24;
    this.scale = Math.min((width - margin) / (right - left || 1), (height - margin) / (bottom - top || 1), close);
    // Centre them, unless that would show empty space in place of the rest of the floor.
    const offset = (from, to, length, room) => {
      const spare = room - length * this.scale;
      const centred = room / 2 - ((from + to) / 2) * this.scale;
      return spare >= margin ? spare / 2 : Math.min(Math.max(centred, spare - margin / 2), margin / 2);
    };
    this.x = offset(left, right, this.floor.size[0], width);
    this.y = offset(top, bottom, this.floor.size[1], height);
    this.place();
  }

  place() {
    const { x, y, scale } = this;
    this.drawing.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    for (const pin of this.pins) pin.node.setAttribute("transform", `translate(${x + pin.x * scale} ${y + pin.y * scale})`);
    this.showLabels();
  }

  // Laying text out is what takes time, so a label is in the page only while it is in view and can be read.
  showLabels() {
    const { x, y, scale, width, height } = this;
    const isWithin = (middle, reach, length) => -reach < middle && middle < length + reach;
    for (const label of this.labels) {
      const reach = label.reach * scale;
      const isInView = isWithin(x + label.x * scale, reach, width) && isWithin(y + label.y * scale, reach, height);
      if (!(isInView && label.from <= scale && scale < label.until)) label.node?.remove();
      else if (!label.node?.isConnected) this.labelLayer.append((label.node ??= labelNode(label)));
    }
  }

  // Some of the floor always stays in view.
  pan(across, down) {
    if (!this.floor) return;
    const within = (value, length, room) => Math.min(Math.max(value, 40 - length * this.scale), room - 40);
    this.x = within(this.x + across, this.floor.size[0], this.width);
    this.y = within(this.y + down, this.floor.size[1], this.height);
    this.framed = null;
    this.place();
  }

  zoom(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    if (!this.floor) return;
    const least = Math.min(this.scale, 150 / Math.max(...this.floor.size));
    const change = Math.min(Math.max(this.scale * factor, least), GREATEST_SCALE) / this.scale;
    this.scale *= change;
    this.pan((this.x - about.x) * (change - 1), (this.y - about.y) * (change - 1));
  }

  pointOf(event) {
    const box = this.sheet.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  press(event) {
    if (event.button) return;
    this.tap = this.pointers.size ? null : { ...this.pointOf(event), place: event.target.place };
    this.pointers.set(event.pointerId, this.pointOf(event));
    this.sheet.setPointerCapture(event.pointerId);
  }

  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = this.pointOf(event);
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    if (this.tap && apart(this.tap, now) < 6) return;
    this.tap = null;
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    this.pointers.set(event.pointerId, now);
    if (other) this.zoom(apart(now, other) / (apart(before, other) || 1), other);
    else this.pan(now.x - before.x, now.y - before.y);
  }

  release(event) {
    if (this.pointers.delete(event.pointerId) && this.tap?.place) this.onPick(this.tap.place);
    this.tap = null;
  }

  key(event) {
    const action = {
      ArrowLeft: () => this.pan(60, 0),
      ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60),
      ArrowDown: () => this.pan(0, -60),
      "+": () => this.zoom(1.25),
      "=": () => this.zoom(1.25),
      "-": () => this.zoom(0.8),
      Home: () => this.frame([]),
    }[event.key];
    if (action && !(event.ctrlKey || event.metaKey || event.altKey)) {
      event.preventDefault();
      action();
    }
  }
}
