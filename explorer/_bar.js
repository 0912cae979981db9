// The page's half of Bar (see _bar.py). Every text goes in as textContent.

const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);

// HostLink names a control after the title of the nearest element with the class jupyter-widgets.
function labelled(field, control) {
  const holder = make("span", { className: "jupyter-widgets fx-field", title: field.name });
  control.ariaLabel = field.name;
  holder.append(make("span", { textContent: field.label, ariaHidden: "true", hidden: !field.label }), control);
  return holder;
}

function choices(role, state) {
  return (field, use) => {
    const el = make("span", { className: `fx-${field.kind}`, role, ariaLabel: field.name });
    const update = ({ options, value }) => {
      while (el.children.length > options.length) el.lastChild.remove();
      options.forEach((text, index) => {
        const button = el.children[index] ?? el.appendChild(make("button", { onclick: () => use(index) }));
        button.textContent = text;
        button[state] = String(index === value);
      });
    };
    return { el, update };
  };
}

// Each kind builds its element once and updates it in place, so that the keyboard's focus survives.
const KINDS = {
  select(field, use) {
    const select = make("select", { onchange: () => use(select.selectedIndex) });
    let listed = null;
    const update = ({ options, value }) => {
      const fresh = JSON.stringify(options);
      if (fresh !== listed) select.replaceChildren(...options.map((text) => make("option", { textContent: text })));
      listed = fresh;
      select.selectedIndex = value;
    };
    return { el: labelled(field, select), update };
  },
  number(field, use) {
    const input = make("input", { type: "number", step: "any" });
    input.onchange = () => input.reportValidity() && use(input.value === "" ? null : input.valueAsNumber);
    let known;
    const update = ({ value, blank }) => {
      if (value !== known || document.activeElement !== input) input.value = value ?? "";
      known = value;
      input.placeholder = blank;
    };
    return { el: labelled(field, input), update };
  },
  buttons: choices("group", "ariaPressed"),
  tabs: choices("navigation", "ariaCurrent"),
  button: (field, use) => ({ el: make("button", { textContent: field.name, onclick: () => use(null) }) }),
  toggle(field, use) {
    const { el } = KINDS.button(field, use);
    return { el, update: ({ on }) => (el.ariaPressed = String(on)) };
  },
  gap: () => ({ el: make("span", { className: "fx-gap" }) }),
  text() {
    const el = make("span");
    const update = ({ text, style }) =>
      Object.assign(el, { textContent: text, className: `fx-text fx-${style}`, role: style === "error" ? "alert" : null });
    return { el, update };
  },
};

function render({ model, el }) {
  const built = new Map();
  const draw = () => {
    const elements = model.get("fields").map((field) => {
      const key = `${field.kind} ${field.name}`;
      const use = (value) => model.send({ name: field.name, value });
      if (!built.has(key)) built.set(key, KINDS[field.kind](field, use));
      built.get(key).update?.(field);
      return built.get(key).el;
    });
    for (const child of [...el.children]) if (!elements.includes(child)) child.remove();
    elements.forEach((element, index) => el.children[index] === element || el.insertBefore(element, el.children[index]));
  };
  model.on("change:fields msg:custom", draw);
  draw();
  return () => model.off("change:fields msg:custom", draw);
}

export default { render };
