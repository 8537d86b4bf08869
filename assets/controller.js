// The link is the state. This sends the link, with what the user did since, to
// vaxdash/ui/controller.py and draws the answer. One answer is awaited at a time and later edits
// are merged, so a drag builds no queue and an old answer cannot overtake a newer one. An answer
// may name a later stage. That is fetched next, and dropped as soon as the user does anything.
//
// The body's data-state is "busy" until the first answer is drawn, "pending" while later stages
// are to come, and then "idle" or "failed".
window.vaxdash = window.vaxdash || {};

window.vaxdash.controller = (() => {
  const TYPING_MS = 450;
  const POLL_MS = 400;
  const RETRY_MS = 1000; // before asking a busy server again for a later stage
  const GESTURE_MS = 1000; // moves of one control this close together are one step back
  const FAILURES = {
    401: "You have been signed out",
    500: "The server failed",
    503: "The server is busy",
  };

  const root = JSON.parse(document.getElementById("_dash-config").textContent)
    .requests_pathname_prefix;
  const here = () => ({
    page: location.pathname.slice(root.length),
    query: location.search.slice(1),
  });
  const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
  // A hidden tab paints nothing.
  const painted = () =>
    Promise.race([new Promise((done) => requestAnimationFrame(() => setTimeout(done))), pause(100)]);
  const isDragging = () => Boolean(document.querySelector(".slider:active"));
  const visitor = crypto.getRandomValues(new Uint32Array(1))[0];

  let link = here(); // the last good link
  let held = {}; // typed, but not usable
  let steps = []; // not yet sent
  let wanted = false;
  let working = false;
  let flight = null; // the request for a first answer
  let later = null; // aborts the request for a later stage
  let count = 0;
  let known = new Map(); // the parts of the last tree
  let drawnQuery = null;
  let timer;
  let gesture = { fields: null, at: 0 };
  let waiters = [];

  function say(text, kind = "") {
    const status = document.getElementById("status");
    Object.assign(status, { textContent: text, className: kind });
    if (text && kind !== "failed") {
      setTimeout(() => status.textContent === text && say(""), 4000);
    }
  }

  function setState(state) {
    if (document.body.dataset.state !== state) document.body.dataset.state = state;
    if (state === "busy") later?.abort();
    else for (const resolve of waiters.splice(0)) resolve();
  }

  function send() {
    clearTimeout(timer);
    wanted = true;
    setState("busy");
    if (!working) work();
  }

  function sendAfter(milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(send, milliseconds);
  }

  function address({ page, query }) {
    return root + page + (query ? `?${query}` : "");
  }

  function remember(request) {
    if (address(link) === location.pathname + location.search) return;
    const fields = request.steps.map((step) => Object.keys(step.edits || {})).at(-1)?.join();
    const isRecent = gesture.isHeld || request.at - gesture.at < GESTURE_MS;
    const continues = fields && fields === gesture.fields && isRecent;
    gesture = { fields, at: Date.now(), isHeld: isDragging() || steps.length > 0 };
    history[continues || !request.steps.length ? "replaceState" : "pushState"](null, "", address(link));
  }

  async function ask(request, signal) {
    const parts = known;
    const screen = { width: innerWidth, height: innerHeight, have: [...parts.keys()] };
    const response = await fetch(`${root}_page`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ ...request, ...screen, visitor }),
      signal,
    });
    if (!response.ok) throw response;
    const reply = await response.json();
    return { ...reply, tree: window.vaxdash.tree.filledIn(reply.tree, parts) };
  }

  // Resolves with the next stage of an answer, or with why there is none. It never rejects.
  function askLater({ number, page, query, held, errors, messages, next }) {
    const { signal } = (later = new AbortController());
    const request = { number, page, query, held, errors, messages, stage: next };
    async function persist() {
      for (; !signal.aborted; await pause(RETRY_MS)) {
        const reply = await ask(request, signal);
        if (reply.tree) return { reply };
      }
    }
    const aborted = new Promise((done) => signal.addEventListener("abort", done));
    const outcome = Promise.race([persist().catch((error) => ({ error })), aborted]);
    return outcome.then((came) => ({ ...came, signal }));
  }

  // Draws a first answer and then each later stage, until the user moves on.
  async function show(reply, navigated) {
    const isWaiting = ({ field }) => steps.some((step) => step.edits?.[field]);
    for (;;) {
      known = window.vaxdash.tree.parts(reply.tree);
      // The server works on the next stage while this one is drawn, but a drag would only drop it.
      const isStill = !wanted && !steps.length && !isDragging();
      const early = reply.next && isStill && askLater(reply);
      const keep = (id, isTyping) => isWaiting(id) || (isTyping && !navigated);
      const poll = await window.vaxdash.page.draw(reply.tree, keep, !reply.next);
      await painted();
      if (wanted) await painted(); // A drag's handle needs a frame to report where it has got to.
      if (wanted || steps.length) return;
      setState(reply.next ? "pending" : "idle");
      if (!reply.next) return poll && sendAfter(POLL_MS);
      const came = await (early || askLater(reply));
      if (came.signal.aborted) return;
      if (came.error) throw came.error;
      [reply, navigated] = [came.reply, false];
    }
  }

  async function answer() {
    const request = (flight = { number: ++count, ...link, held, steps, stage: 1, at: Date.now() });
    [steps, wanted] = [[], false];
    let reply;
    document.body.toggleAttribute("data-waiting", true);
    try {
      reply = await ask(request);
    } catch (error) {
      if (request.superseded) return;
      steps = [...request.steps, ...steps];
      throw error;
    } finally {
      flight = null;
      document.body.toggleAttribute("data-waiting", false);
    }
    if (request.superseded) return;
    link = { page: reply.page, query: reply.query };
    held = reply.held;
    if (document.title !== reply.title) document.title = reply.title;
    if (document.getElementById("status").className === "failed") say("");
    if (reply.say) say(reply.say);
    const navigated = !request.steps.length && request.query !== drawnQuery;
    drawnQuery = reply.query;
    remember(request);
    await show(reply, navigated);
  }

  async function work() {
    working = true;
    try {
      while (wanted) await answer();
    } catch (error) {
      failed(error);
    } finally {
      working = false;
    }
  }

  function failed(error) {
    if (!(error instanceof Response) && navigator.onLine) console.warn(error);
    later?.abort();
    setState("failed");
    const cause = FAILURES[error.status] ?? "The server did not answer";
    say(`${cause}, so the results shown may not match the settings. `, "failed");
    const retry = Object.assign(document.createElement("button"), { textContent: "Try again" });
    const reload = error.status === 401 || !window.Plotly;
    retry.addEventListener("click", () => (reload ? location.reload() : send()));
    document.getElementById("status").append(retry);
  }

  function edit({ id, value, typed }) {
    if (!steps.at(-1)?.edits) steps.push({ edits: {} });
    const { edits } = steps.at(-1);
    const { [id.part]: _, ...earlier } = edits[id.field] || {};
    delete edits[id.field];
    edits[id.field] = { ...earlier, [id.part]: value };
    setState("busy");
    typed ? sendAfter(TYPING_MS) : send();
  }

  function press(action, argument) {
    steps.push({ action, argument });
    send();
  }

  function open(target) {
    [link, held, steps, gesture] = [target, {}, [], { fields: null, at: 0 }];
    if (flight) flight.superseded = true;
    send();
  }

  function go(target) {
    history.pushState(null, "", address(target));
    open(target);
  }

  // Resolves with the link once every edit so far has been answered. Later stages may be pending:
  // they never change the link.
  async function settled() {
    if (steps.length) send();
    if (document.body.dataset.state === "busy") await new Promise((done) => waiters.push(done));
    return link;
  }

  addEventListener("DOMContentLoaded", send);
  addEventListener("popstate", () => open(here()));
  addEventListener("resize", () => count && sendAfter(300));
  return { root, address, edit, press, go, settled, say };
})();
