// What each data-* attribute does when its element is pressed.
(() => {
  const MAX_UPLOAD_MB = 100; // as in vaxdash/importers/cells/text.py
  const SLIDE_KEYS = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 };
  const controller = () => window.vaxdash.controller;

  async function display(key, value) {
    const { page, query } = await controller().settled();
    const kept = query.split("&").filter((pair) => pair && !pair.startsWith(`${key}=`));
    const added = value ? [`${key}=${encodeURIComponent(value)}`] : [];
    controller().go({ page, query: [...kept, ...added].join("&") });
  }

  async function upload(file, action) {
    const { root, say, press } = controller();
    try {
      if (file.size > MAX_UPLOAD_MB * 2 ** 20) throw new Error(`The limit is ${MAX_UPLOAD_MB} MB.`);
      say(`Sending ${file.name}…`);
      const address = `${root}_upload?name=${encodeURIComponent(file.name)}`;
      const response = await window.vaxdash.post(address, file);
      say("");
      press(action, await response.text());
    } catch (error) {
      say(`${file.name} was not read. ${error.message}`, "failed");
    }
  }

  // Settings and pinned plans outlast a visit to another model's page, unless the region changed.
  const left = new Map();
  function resumed(anchor) {
    const here = document.querySelector("nav [aria-current=page]")?.dataset.family;
    const { family } = anchor.dataset;
    if (here) left.set(here, location.search);
    const asked = new URL(anchor.href);
    const before = new URLSearchParams(left.get(family));
    const fits = [...asked.searchParams].every(([key, value]) => before.get(key) === value);
    return (family !== here && left.has(family) && fits ? left.get(family) : asked.search).slice(1);
  }

  const handlers = {
    do({ dataset }) {
      const box = dataset.text && document.getElementById(dataset.text);
      controller().press(dataset.do, box ? box.value : dataset.argument);
      if (box) window.dash_clientside.set_props(box.id, { value: "" });
    },
    async page(anchor) {
      const path = anchor.dataset.page;
      await controller().settled();
      controller().go({ page: path, query: resumed(anchor) });
      scrollTo(0, 0);
    },
    upload({ dataset }) {
      const input = Object.assign(document.createElement("input"), { type: "file" });
      input.addEventListener("change", () => upload(input.files[0], dataset.upload));
      input.click();
    },
    table: ({ dataset }) => display("table", dataset.table),
    present: ({ dataset }) => display("present", dataset.present),
    download: ({ dataset }) => window.vaxdash.download(dataset.download, dataset.chart),
    jump: ({ dataset }) => {
      const target = document.getElementById(dataset.jump);
      target?.focus({ preventScroll: true });
      target?.scrollIntoView();
    },
    async copy() {
      await controller().settled();
      try {
        await navigator.clipboard.writeText(location.href);
        controller().say("Link copied. It opens exactly these settings.");
      } catch {
        // Browsers allow the clipboard only over HTTPS or on this computer.
        controller().say("Copy the address bar: it holds exactly these settings.");
      }
    },
  };
  const pressable = Object.keys(handlers).map((name) => `button[data-${name}], a[data-${name}]`);
  function closeMenus(but) {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === but;
  }

  document.addEventListener("click", (event) => {
    closeMenus(event.target.closest(".menu > summary")?.parentElement);
    const element = event.target.closest(pressable.join());
    if (!element || element.getAttribute("aria-disabled") === "true") return;
    if (element.href && (event.ctrlKey || event.metaKey || event.shiftKey)) return;
    event.preventDefault();
    if (element.dataset.confirm && !confirm(element.dataset.confirm)) return;
    handlers[Object.keys(handlers).find((name) => name in element.dataset)](element);
  });

  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Escape") {
      closeMenus();
      document.querySelector("button.leave")?.click();
    } else if (key in SLIDE_KEYS) {
      const slides = [...document.querySelectorAll(".slides [aria-pressed]")];
      const at = slides.findIndex((slide) => slide.getAttribute("aria-pressed") === "true");
      slides[at + SLIDE_KEYS[key]]?.click();
    } else if (key === "Enter" && target.tagName === "INPUT") {
      const owner = [...document.querySelectorAll("[data-text]")].find(
        (button) => button.dataset.text === target.id,
      );
      owner ? owner.click() : controller().settled();
    }
  });
})();
