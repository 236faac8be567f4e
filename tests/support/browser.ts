// Drives Chromium through its DevTools protocol.

import { until } from "./server.ts";

const FLAGS =
  "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";

/** The browser keeps its files in `folder`. */
export async function withBrowser(folder, action) {
  Deno.mkdirSync(folder);
  const args = [
    ...FLAGS.split(" "),
    `--user-data-dir=${folder}`,
    "--remote-debugging-port=0",
    ...Deno.uid() === 0 ? ["--no-sandbox"] : [],
    "about:blank",
  ];
  const browser = new Deno.Command("chromium", { args, env: { HOME: folder }, stdout: "null", stderr: "null" }).spawn();
  const addressOfPage = async () => {
    const [port] = (await Deno.readTextFile(`${folder}/DevToolsActivePort`)).split("\n");
    const targets = await (await fetch(`http://127.0.0.1:${port}/json`)).json();
    return targets.find(({ type }) => type === "page").webSocketDebuggerUrl;
  };
  let socket;
  const answers = [];
  const send = (method, params = {}) =>
    new Promise((resolve) => socket.send(JSON.stringify({ id: answers.push(resolve), method, params })));
  try {
    await until(() => addressOfPage().catch(() => false));
    socket = new WebSocket(await addressOfPage());
    socket.onmessage = ({ data }) => answers[JSON.parse(data).id - 1]?.(JSON.parse(data).result);
    await new Promise((resolve) => socket.onopen = resolve);
    const evaluate = async (expression) => (await send("Runtime.evaluate", { expression }))?.result;
    /** Waits until the page has that text. TEST_SCREENSHOTS names a folder for a picture of it. */
    const shows = async (text) => {
      await until(
        async () =>
          (await evaluate("document.readyState === 'complete' && document.body.innerText"))?.value?.includes?.(text),
        `the page shows ${text}`,
      );
      if (!Deno.env.has("TEST_SCREENSHOTS")) return;
      const { data } = await send("Page.captureScreenshot");
      Deno.writeFileSync(
        `${Deno.env.get("TEST_SCREENSHOTS")}/${text.replace(/\W/g, "-")}.png`,
        Uint8Array.fromBase64(data),
      );
    };
    await action({ send, evaluate, shows });
  } finally {
    const closed = socket && new Promise((resolve) => socket.onclose = resolve);
    if (socket) send("Browser.close");
    else browser.kill();
    await Promise.all([browser.status, closed]);
  }
}
