// Joins the page's parts. Whatever came from the archive is only ever set as text.

const data = JSON.parse(byId("data").textContent);
const player = data.robot && new Player(data.robot);

function watch(node, key) {
  byId("player").classList.add("open"); // in a narrow window, it comes up over the page
  player.pause(false);
  player.play(node, key);
}

function showKind(kind) {
  for (const layer of document.querySelectorAll("[data-layer]")) {
    layer.setAttribute("display", layer.dataset.layer === kind ? "inline" : "none");
  }
  for (const tab of document.querySelectorAll("[data-kind]")) {
    tab.setAttribute("aria-pressed", tab.dataset.kind === kind);
  }
}

function act({ target }) {
  const { gait, walk, kind } = target.closest("[data-gait], [data-kind]")?.dataset ?? {};
  if (gait) watch(+gait, walk ?? "adapted");
  if (kind) showKind(kind);
}

if (player) byId("close").onclick = () => byId("player").classList.remove("open");
document.addEventListener("click", act);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target instanceof SVGElement) act(event);
});
if (data.tasks) new TaskMap(data, watch);
