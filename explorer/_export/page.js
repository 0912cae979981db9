// The exported page (see page.py and recording.py). BAR and TRANSPORT are the widget's own controls.

const KEYS = { ArrowLeft: "back", ArrowRight: "forward", Home: "first", End: "end", " ": "play" };
const CLICK_PIXELS = 20; // how far from an edge a click may land

const byId = (id) => document.getElementById(id);

function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

// Renders a control with no kernel behind it, and returns the function that sets its one trait.
function mount(control, el, value, send) {
  const listeners = [];
  control.render({ el, model: { get: () => value, on: (_, listener) => listeners.push(listener), send } });
  return (next) => {
    value = next;
    listeners.forEach((listener) => listener());
  };
}

class Replay {
  #shown = [];

  constructor(doc, parts) {
    this.doc = doc;
    this.values = parts.flatMap((part) => part.values);
    this.slots = parts.flatMap((part) => part.slots);
    for (const track of parts.flatMap((part) => part.tracks)) {
      for (let i = 1; i < track.length; i++) track[i] += track[i - 1];
    }
  }

  show(part, picture) {
    const events = [];
    const columns = new Map();
    this.slots.forEach(([id, attr, column, opening], slot) => {
      const number = part.tracks[slot]?.[picture] ?? opening;
      if (number === (this.#shown[slot] ?? opening)) return;
      this.#shown[slot] = number;
      const value = this.values[number];
      if (column === null) events.push({ kind: "ModelChanged", model: { id }, attr, new: value });
      else columns.set(id, [...(columns.get(id) ?? []), [column, value]]);
    });
    for (const [id, entries] of columns) {
      const cols = entries.map(([column]) => column);
      events.push({ kind: "ColumnDataChanged", model: { id }, attr: "data", cols, data: { type: "map", entries } });
    }
    this.doc.apply_json_patch({ events });
  }
}

class Page {
  index = 0;
  playing = false;
  serial = 0;
  refusal = "";
  #address;

  constructor(setup, parts, doc) {
    Object.assign(this, { setup, doc, replay: new Replay(doc, parts), first: parts[0] });
    this.edges = [...parts].sort((a, b) => a.number - b.number);
    this.modes = Object.keys(setup.modes);
    this.top = mount(BAR, byId("top"), [], ({ name, value }) =>
      this.choose(name === "Edge" ? { edge: this.edges[value] } : { mode: this.modes[value] }),
    );
    this.footer = mount(BAR, byId("footer"), []);
    // The controls expect their answer later, as from a kernel.
    this.transport = mount(TRANSPORT, byId("transport"), { step: 0, marks: [] }, ({ action, value }) =>
      queueMicrotask(() => this.act(action, value)),
    );
    this.readAddress();
  }

  readAddress() {
    const asked = new URLSearchParams(location.hash.slice(1));
    const edge = this.edges.find(({ label }) => label === asked.get("edge"));
    const index = this.setup.steps.indexOf(asked.get("step"));
    const mode = this.modes.includes(asked.get("map")) ? asked.get("map") : this.setup.mode;
    const lacking = asked.has("edge") && !edge ? "edge" : asked.has("step") && index < 0 ? "step" : null;
    const refusal = lacking ? `This page does not have the ${lacking} that the address asks for.` : "";
    this.choose({ edge: edge ?? this.first, index: Math.max(index, 0), mode, refusal });
  }

  // Browsers refuse more than a few changes of address a second.
  writeAddress() {
    const asked = new URLSearchParams({ step: this.setup.steps[this.index], edge: this.edge.label });
    if (this.mode !== this.setup.mode) asked.set("map", this.mode);
    clearTimeout(this.#address);
    this.#address = setTimeout(() => location.protocol === "about:" || history.replaceState(null, "", `#${asked}`), 200);
  }

  act(action, value) {
    const last = this.setup.steps.length - 1;
    if (action === "play") {
      this.choose({ playing: !this.playing && last > 0, index: this.playing || this.index < last ? this.index : 0 });
    } else if (action === "tick") {
      if (this.playing && value === this.serial) this.choose({ index: this.index + 1, playing: this.index + 1 < last });
    } else {
      const index = { first: 0, back: this.index - 1, forward: this.index + 1, end: last, go: value - 1 }[action];
      this.choose({ index: Math.min(Math.max(index, 0), last), playing: false });
    }
  }

  choose(choices) {
    Object.assign(this, { refusal: "" }, choices);
    const { setup, edge, index, modes, playing } = this;
    const picture = index * modes.length + modes.indexOf(this.mode);
    this.replay.show(edge, picture);
    const text = (name, text, style) => (text ? [{ kind: "text", name, text, style }] : []);
    const choice = (kind, name, label, options, value) => ({ kind, name, label, options, value });
    this.top([
      ...text("Title", setup.title, "title"),
      { kind: "gap", name: "gap" },
      ...text("Refusal", this.refusal, "error"),
      ...(modes.length > 1 ? [choice("buttons", "Map shows", "", Object.values(setup.modes), modes.indexOf(this.mode))] : []),
      choice("select", "Edge", "edge", this.edges.map(({ name }) => name), this.edges.indexOf(edge)),
    ]);
    const notes = [setup.note, setup.lesson, ...setup.notes.map((note) => `Note: ${note}`)];
    this.footer(notes.flatMap((note, i) => text(`Note ${i}`, note, "note")));
    const steps = setup.steps.length;
    const slider = { step: index + 1, steps, solved: steps, end: setup.end, marks: [] };
    this.transport({ ...edge.stories[picture], ...slider, playing, job: null, serial: ++this.serial });
    this.writeAddress();
  }

  press(event) {
    const action = KEYS[event.key];
    const taken = event.target.matches(action === "play" ? "select, button, input" : "select, input");
    if (!action || taken || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.act(action);
  }

  select(name, edge) {
    this.choose(edge ? { edge } : { refusal: `This page leaves out the details of ${name}.` });
  }

  clickChart({ origin, x, y }) {
    const distances = this.setup.steps.map((step) => Math.abs(parseInt(step) - x));
    const nearest = distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), this.index);
    const rows = origin.name === "heatmap" ? this.doc.get_model_by_name("heatmap.rows").data : null;
    const [name, number] = [rows?.name[Math.round(y)], rows?.edge[Math.round(y)]];
    this.choose({ index: nearest, playing: false });
    if (name) this.select(name, this.edges.find((edge) => edge.number === number));
  }

  clickMap({ origin, x, y }) {
    const distance = ([x0, y0, x1, y1]) => {
      const [dx, dy] = [x1 - x0, y1 - y0];
      const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0, 0), 1);
      return Math.hypot(x - x0 - share * dx, y - y0 - share * dy);
    };
    const pixel = Math.abs(origin.x_range.end - origin.x_range.start) / origin.inner_width;
    const { x0, y0, x1, y1, name } = this.doc.get_model_by_name("map.edges").data;
    const drawn = Array.from(name, (name, i) => ({ name, far: distance([x0[i], y0[i], x1[i], y1[i]]) + pixel }));
    const detailed = this.edges.map((edge) => ({ edge, far: distance(edge.ends) }));
    const nearest = [...detailed, ...drawn].reduce((best, each) => (each.far < best.far ? each : best));
    if (nearest.far <= CLICK_PIXELS * pixel) this.select(nearest.name, nearest.edge);
  }
}

async function open() {
  const [library, ...texts] = await Promise.all(byId("parts").textContent.split("\n").map(unpack));
  const [setup, ...parts] = texts.map((text) => JSON.parse(text));
  new Function(library).call(globalThis);
  const doc = Bokeh.require("document").Document.from_json(JSON.parse(setup.document));
  if (setup.shape) {
    const maxWidth = `calc(var(--fx-picture-height) * ${setup.shape[0] / setup.shape[1]})`;
    Object.assign(byId("picture").style, { maxWidth, marginInline: "auto" });
  }
  const page = new Page(setup, parts, doc);
  const onTap = (name, handle) => doc.get_model_by_name(name)?.on_event("tap", handle);
  onTap("map", (event) => page.clickMap(event));
  for (const name of setup.charts) onTap(name, (event) => page.clickChart(event));
  addEventListener("keydown", (event) => page.press(event));
  addEventListener("hashchange", () => page.readAddress());
  await Bokeh.embed.add_document_standalone(doc, byId("picture"));
}

open().catch((error) => {
  byId("picture").textContent = `This page could not open. It needs a browser from 2023 or later. ${error}`;
  throw error;
});
