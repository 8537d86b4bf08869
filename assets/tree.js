// Redraw only what differs between two Dash trees, so that nothing flashes or loses focus.
window.vaxdash = window.vaxdash || {};

window.vaxdash.tree = (() => {
  const isComponent = (node) => node !== null && typeof node === "object" && "namespace" in node;
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const isField = (node) => node.props.id?.field !== undefined;

  function* walk(node) {
    if (Array.isArray(node)) {
      for (const child of node) yield* walk(child);
    } else if (isComponent(node)) {
      yield node;
      yield* walk(node.props.children);
    }
  }

  // Whether `after` can be reached by changing props of the components in `before`.
  function alike(before, after) {
    if (Array.isArray(before) && Array.isArray(after)) {
      return before.length === after.length && before.every((x, at) => alike(x, after[at]));
    }
    if (isComponent(before) && isComponent(after)) {
      return before.type === after.type && same(before.props.id, after.props.id);
    }
    return same(before, after);
  }

  // Yields [path, props]. A field's value is left out: the user may have moved it since.
  function* changes(before, after, path) {
    const props = {};
    for (const name of Object.keys({ ...before.props, ...after.props })) {
      const skip =
        name === "children" ||
        (name === "value" && isField(after)) ||
        (name === "open" && !after.props.open); // only the user closes a fold
      if (!skip && !same(before.props[name], after.props[name])) props[name] = after.props[name];
    }
    const [old, fresh] = [before.props.children, after.props.children];
    const inside = [...path, "props", "children"];
    if (!alike(old, fresh)) {
      props.children = fresh;
    } else if (Array.isArray(fresh)) {
      for (const [at, child] of fresh.entries()) {
        if (isComponent(child)) yield* changes(old[at], child, [...inside, at]);
      }
    } else if (isComponent(fresh)) {
      yield* changes(old, fresh, inside);
    }
    if (Object.keys(props).length) yield [path, props];
  }

  return { walk, changes, isField, same };
})();
