// Downloads. Pictures are drawn here, so the server needs no browser of its own.
window.vaxdash = window.vaxdash || {};

window.vaxdash.post = async (address, body) => {
  const response = await fetch(address, { method: "POST", body });
  if (response.ok) return response;
  const plain = response.headers.get("Content-Type")?.startsWith("text/plain");
  throw new Error(plain ? await response.text() : `The server answered ${response.status}.`);
};

window.vaxdash.download = async (kind, chart = "") => {
  const { root, settled, say } = window.vaxdash.controller;
  const { page, query } = await settled();

  async function ask(format, images = []) {
    const form = new FormData();
    const fields = { page, query, chart, site: location.origin + root };
    for (const [name, value] of Object.entries(fields)) form.append(name, value);
    for (const image of images) form.append("images", image, "chart.png");
    return window.vaxdash.post(`${root}_export/${format}`, form);
  }

  async function picture(figure, format) {
    const { width, height } = figure.layout;
    const options = { format, width, height, scale: format === "png" ? 1.5 : 1, imageDataOnly: true };
    const image = await window.Plotly.toImage(figure, options);
    if (format === "svg") return new Blob([image], { type: "image/svg+xml" });
    return new Blob([Uint8Array.from(atob(image), (x) => x.charCodeAt(0))], { type: "image/png" });
  }

  async function file() {
    if (kind === "png" || kind === "svg") {
      const { name, figures } = await (await ask("figures")).json();
      return [`${name}.${kind}`, await picture(figures[0], kind)];
    }
    const images = [];
    if (kind === "pptx") {
      const { figures } = await (await ask("figures")).json();
      for (const figure of figures) images.push(await picture(figure, "png"));
    }
    const response = await ask(kind, images);
    const name = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1];
    return [name, await response.blob()];
  }

  try {
    say("Preparing the download…");
    const [name, blob] = await file();
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    say(`Downloaded ${name}`);
  } catch (error) {
    say(`Nothing was downloaded. ${error.message}`, "failed");
  }
};
