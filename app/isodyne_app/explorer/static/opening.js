// Brings Panel's page into the opening page, and watches over the server from then on.

const SILENT_SECONDS = 10;
const LOST = "The connection to Isodyne is lost, so nothing here will change. If it was stopped, start it again: this page then comes back by itself, with the same view.";
const SILENT = "Isodyne is not answering, so this page may be out of date. It goes on as soon as Isodyne does.";

const [loader, alarm] = ["loader", "lost"].map((id) => document.getElementById(id));
const scriptsRun = new Promise((resolve) => (document.readyState === "complete" ? resolve() : addEventListener("load", resolve)));
let [isLost, isLeaving, silence] = [false, false, 0];

function warn(text) {
  if (isLeaving || alarm.textContent === text) return;
  alarm.textContent = text;
  for (const part of document.body.children) part.inert = Boolean(text) && part !== alarm;
}

function lose() {
  isLost = true;
  warn(LOST);
}

const fileName = (script) => new URL(script.getAttribute("src"), location).pathname.split("/").pop();

// A parsed script does not run, but a copy of it does.
function run(parsed) {
  const script = document.createElement("script");
  for (const { name, value } of parsed.attributes) script.setAttribute(name, value);
  script.textContent = parsed.textContent;
  document.body.append(script);
  return script.src && new Promise((resolve, reject) => Object.assign(script, { onload: resolve, onerror: reject }));
}

async function openSession() {
  const response = await fetch(location.href, { headers: { "Isodyne-Session": "new" }, cache: "no-store" });
  if (!response.ok) return warn("Isodyne itself failed while it made this page. The terminal has the details.");
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  document.head.append(...page.querySelectorAll("link[rel=stylesheet], style"));
  document.body.append(...page.querySelectorAll("[data-root-id]"));
  await scriptsRun;
  const loaded = new Set([...document.querySelectorAll("script[src]")].map(fileName));
  for (const script of page.scripts) if (!script.src || !loaded.has(fileName(script))) await run(script);
}

let opened = null;
function listen() {
  const heartbeat = new WebSocket(`ws://${location.host}/isodyne-heartbeat`);
  heartbeat.onmessage = ({ data }) => {
    silence = 0;
    if (alarm.textContent === SILENT) warn("");
    if (data !== "ready") return;
    if (!isLost) return (opened ??= openSession().catch(lose));
    heartbeat.onmessage = null;
    location.reload(); // the address holds the view
  };
  heartbeat.onclose = () => {
    lose();
    setTimeout(listen, 1000);
  };
}

loader.classList.toggle("dark", new URLSearchParams(location.search).get("dark") === "on");
listen();
// Ticks are counted, and not time, so that a busy or sleeping browser does not blame the server.
setInterval(() => ++silence > SILENT_SECONDS && !isLost && warn(SILENT), 1000);
addEventListener("isodyne-drawn", () => (loader.hidden = true));
addEventListener("isodyne-lost", lose);
addEventListener("pagehide", () => (isLeaving = true));
addEventListener("pageshow", (event) => event.persisted && location.reload());
