// Sends a long form's typing to the server, which keeps it until it is saved or discarded.
addEventListener("load", () => {
  const box = document.getElementById("kept-typing");
  const names = box.dataset.fields.split(" ");
  const form = [...document.querySelectorAll("main form[method=post]:not(.offer)")].find((each) =>
    names.some((name) => each.elements[name]),
  );

  async function send(tab, fields = "") {
    const body = new URLSearchParams(fields);
    body.set("typing-tab", tab);
    body.set("csrfmiddlewaretoken", document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1]);
    const url = `${box.dataset.url}?for=${encodeURIComponent(location.pathname + location.search)}`;
    // Browsers let a request outlive its tab only if it is small.
    const keepalive = String(body).length < 60000;
    const answer = await fetch(url, { method: "POST", body, keepalive }).catch(() => null);
    return answer?.status === 204;
  }

  box.addEventListener("click", async ({ target }) => {
    if (target.dataset.discard && (await send(target.dataset.discard))) target.form.remove();
  });
  if (!form) return;

  const tab = Object.assign(document.createElement("input"), { type: "hidden", name: "typing-tab" });
  const newTab = () => `${box.dataset.user}-${crypto.getRandomValues(new BigUint64Array(1))[0]}`;
  tab.value = box.dataset.tab || newTab();
  form.append(tab);

  const left = /password|(^|-)secret_|^csrfmiddlewaretoken$|^typing-tab$/;
  const isTyping = ([name, value]) => typeof value === "string" && !left.test(name);
  const read = () => String(new URLSearchParams([...new FormData(form)].filter(isTyping)));
  const opened = "unsaved" in box.dataset ? null : read();
  let sent = opened;
  let timer = null;
  let queue = Promise.resolve();

  async function keep() {
    const now = read();
    if (now === sent) return;
    sent = now;
    if (!(await send(tab.value, now === opened ? "" : now))) sent = null;
  }
  function keepSoon() {
    timer ??= setTimeout(() => {
      timer = null;
      queue = queue.then(keep);
    }, 1000);
  }
  for (const name of ["input", "change", "click", "paste", "htmx:afterSwap"]) {
    form.addEventListener(name, keepSoon);
  }
  document.addEventListener("visibilitychange", () => document.hidden && keep());
  addEventListener("pagehide", keep);
  // The old name is spent if the form was saved before the person went back to it.
  addEventListener("pageshow", ({ persisted }) => persisted && (tab.value = newTab()));
  if (!opened) keepSoon();
});
