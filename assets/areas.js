// The map's pointer. Plotly knows only the nearest corner, so this finds the area that holds it.
(() => {
  const tip = Object.assign(document.createElement("div"), { id: "area-tip", ariaHidden: "true" });

  // A trace holds the rings of one shade, each ended by a gap. Its `meta` lists their areas.
  function areaIn({ x, y, meta }, across, up) {
    let at = 0;
    for (const area of meta) {
      let inside = false;
      for (let rings = area.at(-1); rings; at++) {
        if (x[at + 1] === null) [rings, at] = [rings - 1, at + 1];
        else if (y[at] > up !== y[at + 1] > up) {
          const crossing = x[at] + ((up - y[at]) / (y[at + 1] - y[at])) * (x[at + 1] - x[at]);
          if (across < crossing) inside = !inside;
        }
      }
      if (inside) return area;
    }
  }

  function areaUnder({ target, clientX, clientY }) {
    const plot = target.closest?.("#chart-map .js-plotly-plot");
    const ground = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!ground) return;
    const along = ({ range: [from, to] }, share) => from + share * (to - from);
    const across = along(plot.layout.xaxis, (clientX - ground.left) / ground.width);
    const up = along(plot.layout.yaxis, (ground.bottom - clientY) / ground.height);
    return plot.data.map((trace) => trace.meta && areaIn(trace, across, up)).find(Boolean);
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
