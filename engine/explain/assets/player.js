// The controls, and the start of the page.

const MOVES = {
  first: () => 0,
  last: (run) => run.last,
  back: (run, index) => Math.max(0, index - 1),
  forward: (run, index) => Math.min(run.last, index + 1),
  previousConflict: (run, index) => run.conflicts.findLast((step) => step < index) ?? index,
  nextConflict: (run, index) => run.conflicts.find((step) => step > index) ?? index,
};
const KEYS = {
  Home: "first",
  End: "last",
  ArrowLeft: "back",
  ArrowRight: "forward",
  p: "previousConflict",
  P: "previousConflict",
  n: "nextConflict",
  N: "nextConflict",
};

class Player {
  constructor(run, parent) {
    this.run = run;
    const template = document.getElementById("player").content.firstElementChild;
    this.root = parent.appendChild(template.cloneNode(true));
    this.panels = Object.entries(PANELS).map(([name, make]) => make(this.find(`.${name}`), run));
    this.summarise();
    this.slider = this.find("[type=range]");
    this.slider.max = run.last;
    this.slider.addEventListener("input", () => this.show(Number(this.slider.value)));
    this.find(".panels").addEventListener("change", () => this.show(this.index));
    window.addEventListener("resize", () => this.show(this.index));
    this.root.addEventListener("click", ({ target }) => {
      const { move, step } = target.closest("[data-move], [data-step]")?.dataset ?? {};
      if (move) this.move(move);
      else if (step) this.show(Number(step));
    });
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  summarise() {
    const { run } = this;
    const decisions = run.steps.filter((s) => s.kind === "decision" && s.literal && s.level > run.assumed);
    const counts = `${count(decisions.length, "decision")}, ${count(run.conflicts.length, "conflict")}`;
    const outcome = element("span", run.verdict === "cut" ? "cut-short" : "", run.outcome());
    this.find(".summary").append(element("b", "", run.strategy), ` · ${counts} · `, outcome);
  }

  move(name) {
    this.show(MOVES[name](this.run, this.index));
  }

  show(index) {
    const { run } = this;
    this.index = this.slider.value = index;
    const state = run.stateAt(index);
    const [rule, ...words] = run.story(index);
    const heading = element("b", `rule ${state.step.kind}`, rule);
    this.find(".story").replaceChildren(heading, " ", element("span", "", words));
    this.find(".counter").textContent = `step ${index.toLocaleString("en")} of ${run.last.toLocaleString("en")}`;
    for (const button of this.root.querySelectorAll("[data-move]")) {
      button.setAttribute("aria-disabled", MOVES[button.dataset.move](run, index) === index);
    }
    for (const panel of this.panels) panel(state);
  }
}

async function unpack(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

unpack(document.getElementById("data").textContent).then((data) => {
  const runs = data.map((one) => new Run(one));
  for (const run of runs) run.tree = new Tree(run);
  const paired = runs.length === 2;
  if (paired && runs.every((run) => run.verdict !== "cut")) Tree.compare(runs.map((run) => run.tree));
  document.getElementById("both").hidden = !paired;
  const main = document.querySelector("main");
  main.classList.toggle("paired", paired);
  main.replaceChildren();
  const players = runs.map((run) => new Player(run, main));
  for (const player of players) player.show(0);
  document.addEventListener("keydown", (event) => {
    if (!KEYS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const focused = players.filter((player) => player.root.contains(document.activeElement));
    for (const player of focused.length ? focused : players) player.move(KEYS[event.key]);
  });
});
