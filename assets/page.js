// Put a tree on the page, and notice what the user does to its fields.
window.vaxdash = window.vaxdash || {};

window.vaxdash.page = (() => {
  const APP_PATH = ["components", "props", "children", 0];
  const nameOf = (id) => JSON.stringify([id.field, id.part]);
  const setProps = (path, props) => window.dash_clientside.set_props(path, props);
  const liveValue = (path) => window.dash_component_api.getLayout(path)?.props?.value;

  let drawn = { type: "Div", props: { id: "app" } };
  let fields = new Map(); // by name: its id and path, what it shows now, and whether it is typed in
  let drawing = false;
  let started;
  const ready = new Promise((resolve) => (started = resolve));

  // `keep(id, isTyping)`: whether a field is to go on showing what the user gave it.
  // Resolves, once the charts are drawn too, with whether the page asks to be polled.
  async function draw(tree, keep, isFinal) {
    const { visit, changes, keepWhilePending, figures, isField, same } = window.vaxdash.tree;
    await ready;
    const focused = document.activeElement;
    const button = focused?.dataset?.do && { ...focused.dataset };
    const [before, earlier, plots] = [drawn, fields, []];
    let poll = false;
    holdHeights(!isFinal);
    keepWhilePending(before, tree);
    [drawn, fields] = [tree, new Map()];
    const see = (node, path) => {
      const { id, value } = node.props;
      poll ||= Boolean(node.props["data-poll"]);
      if (figures.has(node)) plots.push(figures.get(node));
      if (!isField(node)) return;
      const [name, typed] = [nameOf(id), node.type === "TextInput"];
      const kept = earlier.has(name) && keep(id, typed && focused?.id === JSON.stringify(id));
      fields.set(name, { id, path, typed, value: kept ? earlier.get(name).value : value });
    };
    visit(tree, see, APP_PATH);
    drawing = true;
    try {
      window.ReactDOM.flushSync(() => {
        for (const [path, props] of changes(before, tree, APP_PATH)) setProps(path, props);
        for (const { path, value } of fields.values()) {
          if (!same(liveValue(path), value)) setProps(path, { value });
        }
      });
    } finally {
      drawing = false;
    }
    if (button) follow(button);
    await window.vaxdash.plots.draw(plots);
    return poll;
  }

  // Until the last stage comes, words take no less room than they did, so the charts stay still.
  function holdHeights(hold) {
    const words = [...document.querySelectorAll(".answer > *, .chart > :is(.top, .subtitle, .foot)")];
    const heights = words.map((each) => (hold ? `${each.getBoundingClientRect().height}px` : ""));
    words.forEach((each, at) => (each.style.minHeight = heights[at]));
  }

  // Keep the keyboard on a button that the redraw moved.
  function follow({ do: action, argument }) {
    const matches = (x) => x.dataset.do === action && x.dataset.argument === argument;
    [...document.querySelectorAll("[data-do]")].find(matches)?.focus();
  }

  function edited() {
    if (drawing) return;
    for (const field of fields.values()) {
      const live = liveValue(field.path);
      if (live == null || window.vaxdash.tree.same(field.value, live)) continue;
      field.value = live;
      window.vaxdash.controller.edit(field);
    }
  }

  // Dash's store is watched directly. A callback on every field hears of a move frames later.
  function loaded() {
    window.dash_stores[0].subscribe(edited);
    started();
  }

  window.dash_clientside = { ...window.dash_clientside, vaxdash: { loaded } };
  return { draw };
})();
