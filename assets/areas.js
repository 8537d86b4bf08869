// The map's pointer. Plotly knows nothing of what is inside a shape, so this finds the area.
(() => {
  const tip = Object.assign(document.createElement("div"), { id: "area-tip", ariaHidden: "true" });
  const pen = document.createElement("canvas").getContext("2d");
  const outlines = new WeakMap(); // by figure: each area, with its path

  // A shape holds the rings of one shade. The figure's `meta` says whose they are, in turn.
  function outlinesOf({ meta, shapes }) {
    if (!outlines.has(meta)) {
      const own = Object.entries(meta).flatMap(([layer, areas]) => {
        const rings = shapes[layer].path.match(/M[^Z]*Z/g);
        return areas.map((area) => [area, new Path2D(rings.splice(0, area.at(-1)).join(""))]);
      });
      outlines.set(meta, own);
    }
    return outlines.get(meta);
  }

  function areaUnder({ target, clientX, clientY }) {
    const plot = target.closest?.("#chart-map .js-plotly-plot");
    const ground = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!ground) return;
    const along = ({ range: [from, to] }, share) => from + share * (to - from);
    const across = along(plot.layout.xaxis, (clientX - ground.left) / ground.width);
    const up = along(plot.layout.yaxis, (ground.bottom - clientY) / ground.height);
    return outlinesOf(plot.layout).find(([, path]) => pen.isPointInPath(path, across, up))?.[0];
  }

  // The chart of ranks lists its rows' codes, from the top down.
  function rowUnder({ target, clientY }) {
    const plot = target.closest("#chart-ranks .js-plotly-plot");
    const rows = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
    const codes = plot?.layout.meta;
    return rows && codes[Math.floor((codes.length * (clientY - rows.top)) / rows.height)];
  }

  document.addEventListener("pointermove", (event) => {
    const area = event.pointerType === "touch" ? null : areaUnder(event);
    if (!area) return tip.remove();
    const [, name, rank, value] = area;
    tip.textContent = `${name}\n${value} · rank ${rank.toLocaleString("en-US")}`;
    tip.style.left = `${Math.min(event.clientX + 14, innerWidth - 200)}px`;
    tip.style.top = `${event.clientY + 14}px`;
    document.body.append(tip);
  });

  document.addEventListener("click", (event) => {
    tip.remove();
    const code = event.target.closest?.(".where") && (areaUnder(event)?.[0] ?? rowUnder(event));
    if (code) window.vaxdash.controller.press("mark", code);
  });

  // Bring a newly marked row into the list's view, without moving the page.
  let shown = "";
  function reveal() {
    const list = document.querySelector("#area-list .table");
    const row = list?.querySelector(".marked");
    const now = `${list?.querySelector("tbody tr")?.textContent} ${row?.textContent}`;
    if (!list || now === shown) return;
    shown = now;
    const [box, own] = [list, row ?? list].map((each) => each.getBoundingClientRect());
    if (!row) list.scrollTop = 0;
    else if (own.top < box.top + 60 || own.bottom > box.bottom) {
      list.scrollTop += own.top - box.top - box.height / 2;
    }
  }
  addEventListener("DOMContentLoaded", () =>
    new MutationObserver(reveal).observe(document.body, { attributeFilter: ["data-state"] }),
  );
})();
