// The panels. Each takes its section and the run, and gives the function that shows a state.

const MOST_ROWS = 200; // of wake-ups, and of levels
const MOST_BINDINGS = 300; // shown for one level
const SMALLEST = 0.72; // a graph is scrolled rather than shrunk below this

function chips(run, literals, truths, watches = []) {
  return spaced(
    literals.map((literal) => {
      const flags = { true: truths.has(literal), false: truths.has(literal ^ 1) };
      flags.watched = watches.includes(literal);
      const chip = element("span", `literal ${classes(flags)}`, run.names[literal]);
      chip.title = classes(flags) || "unbound";
      return chip;
    }),
  );
}

function clausesPanel(section, run) {
  const body = section.querySelector(".body");
  const rows = run.clauses.map(() => ({ node: body.appendChild(element("div", "")), look: "" }));
  if (run.unlisted) body.append(quiet(`Only the first ${count(rows.length, "clause")} are listed.`));
  if (!rows.length) body.append(quiet("There is no clause of two or more literals."));
  return ({ index, step, truths }) => {
    run.clauses.forEach((clause, i) => {
      const { label, literals } = run.reasons[clause.reason];
      const watches = run.watchesAt(clause, index);
      const now = step.reason === clause.reason;
      const values = watches && literals.map((one) => truths.has(one) - truths.has(one ^ 1));
      const look = watches ? `${values} ${watches} ${now}` : "absent";
      if (look === rows[i].look) return;
      const node = row(label, watches ? chips(run, literals, truths, watches) : [], now);
      node.hidden = !watches;
      rows[i].node.replaceWith(node);
      rows[i] = { node, look };
    });
    reveal(body, body.querySelector(".now"));
  };
}

function wokePanel(section, run) {
  const body = section.querySelector(".body");
  const describe = (woken, step, last) => {
    const acted = last && step.reason !== undefined;
    if (woken.goal) {
      const wait = woken.wait ? ["waited for ", code(woken.wait)] : "runs for the first time";
      return row("goal", [code(woken.goal), element("div", "quiet", wait)], acted);
    }
    const fresh = !woken.on.includes(woken.by);
    let outcome = fresh ? ["now watches ", code(woken.on.map((l) => run.names[l]).join(", "))] : "is satisfied";
    const cause = woken.reason === step.reason;
    if (cause) outcome = step.literal ? ["binds ", code(run.names[step.literal])] : "conflict";
    const lost = element("span", "literal false", run.names[woken.by]);
    return row(run.reasons[woken.reason].label, [lost, " → ", outcome], cause);
  };
  return ({ step }) => {
    const woke = step.woke ?? [];
    const rows = woke.slice(-MOST_ROWS).map((w) => describe(w, step, w === woke.at(-1)));
    if (woke.length > MOST_ROWS) rows.unshift(quiet(`${woke.length - MOST_ROWS} more before these`));
    body.replaceChildren(...(rows.length ? rows : [quiet("No clause or goal woke.")]));
    body.scrollTop = body.scrollHeight;
  };
}

function trailPanel(section, run) {
  const body = section.querySelector(".body");
  const chip = (i, index) => {
    const { kind, literal, reason, at, level } = run.steps[i];
    const decision = kind === "decision";
    const mark = decision ? element("sup", "", "d") : at === level ? "" : `@${at}`;
    const made = element("span", classes({ literal: true, decision, now: i === index }));
    made.append(run.names[literal], mark);
    made.title = decision ? "decided" : `from ${run.reasons[reason].label}`;
    made.dataset.step = i;
    return made;
  };
  return ({ index, step, trail }) => {
    const levels = Array.from({ length: step.level + 1 }, () => []);
    for (const i of trail) levels[run.steps[i].level].push(i);
    const from = Math.max(0, levels.length - MOST_ROWS);
    const rows = levels.slice(from).map((bound, offset) => {
      const shown = [...bound];
      const hidden = shown.splice(1, Math.max(0, shown.length - MOST_BINDINGS)).length;
      const content = shown.map((i) => chip(i, index));
      if (hidden) content.splice(1, 0, element("span", "quiet", `${hidden} more`));
      return row(`@${from + offset}`, bound.length ? spaced(content) : quiet("none"));
    });
    body.replaceChildren(...(from ? [quiet(`${count(from, "level")} before these`)] : []), ...rows);
    body.scrollTop = body.scrollHeight;
  };
}

function graphPanel(section, run) {
  const body = section.querySelector(".body");
  const fit = section.querySelector(".fit");
  let drawn, svg;
  const resize = () => {
    const { width, height } = svg.viewBox.baseVal;
    const room = Math.min((body.offsetWidth - 16) / width, (body.offsetHeight - 16) / height);
    const scale = Math.min(1.25, Math.max(room, fit.checked ? 0.01 : SMALLEST));
    svg.setAttribute("width", width * scale);
    svg.setAttribute("height", height * scale);
  };
  return ({ index, trail, scene }) => {
    if (!scene) return body.replaceChildren(quiet("Nothing was bound."));
    if (scene !== drawn) {
      drawn = scene;
      svg = new DOMParser().parseFromString(scene.svg, "image/svg+xml").documentElement;
      body.replaceChildren(svg);
    }
    resize();
    const number = run.conflicts.indexOf(scene.step) + 1;
    const early = index < scene.step;
    const subject = number ? `of conflict ${number}` : "of the trail";
    const faint = early ? "; faint nodes are still to come" : "";
    section.querySelector(".about").textContent = subject + faint;
    const bound = new Set(trail);
    if (!early && run.steps[index].level === run.steps[scene.step].level) bound.add(scene.step);
    svg.classList.toggle("early", early);
    for (const part of svg.querySelectorAll("[data-step]")) {
      part.classList.toggle("unbound", !bound.has(Number(part.dataset.step)));
      part.classList.toggle("now", Number(part.dataset.step) === index);
    }
    const standing = [...svg.querySelectorAll(".node:not(.unbound)")];
    reveal(body, svg.querySelector(".node.now") ?? standing.at(-1));
  };
}

function resolutionPanel(section, run) {
  const body = section.querySelector(".body");
  const clause = (literals) => code(run.clauseText(literals));
  return ({ index, scene }) => {
    if (!scene?.cuts || index < scene.step) {
      const fatal = index >= scene?.step && run.steps[scene.step].kind === "conflict";
      const words = fatal ? "The conflict rests on no decision." : "Shown at each conflict.";
      return body.replaceChildren(quiet(words));
    }
    const conflict = run.reasons[run.steps[scene.step].reason];
    const steps = scene.resolutions.map(([pivot, reason, literals]) =>
      row(`+${run.reasons[reason].label}`, [
        clause(literals),
        " ",
        element("span", "quiet", `on ${run.names[pivot]}`),
      ]),
    );
    if (scene.more) steps.push(quiet(`and ${count(scene.more, "more step")}`));
    const cuts = scene.cuts.map(([name, literals, level], i) => {
      const heading = element("div", "quiet", `${name} cut, unit at level ${level}`);
      return element("div", i ? "row" : "row now", element("div", "", heading, clause(literals)));
    });
    body.replaceChildren(row(conflict.label, clause(conflict.literals)), ...steps, ...cuts);
    body.scrollTop = body.scrollHeight;
  };
}

function treePanel(section, run) {
  const body = section.querySelector(".body");
  const { extras } = run.tree;
  const extra = extras === undefined ? "" : ` · dashed box: only on this side (${extras})`;
  section.querySelector(".about").textContent = `✗ conflict · ⇠ backjump${extra}`;
  return ({ index }) => {
    const { scrollLeft, scrollTop } = body;
    body.replaceChildren(run.tree.draw(index));
    body.scrollTo(scrollLeft, scrollTop);
    reveal(body, body.querySelector(".now:not(.jump) rect"));
  };
}

const PANELS = {
  clauses: clausesPanel,
  graph: graphPanel,
  woke: wokePanel,
  trail: trailPanel,
  resolution: resolutionPanel,
  tree: treePanel,
};
