// The panels. Each takes its section and the run, and gives the function that shows a state.

const PART = 30; // clauses
const MOST_ROWS = 200; // of wake-ups, and of levels
const MOST_BINDINGS = 300; // shown for one level
const SMALLEST = 0.72; // a graph is scrolled rather than shrunk below this
const SMALLEST_WHOLE = 0.55; // unless this shows all of it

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

// A long list is shown a part at a time, and follows the clause that the step is about.
function clausesPanel(section, run) {
  const body = section.querySelector(".body");
  let from = 0;
  const show = (state, follow = true) => {
    const { index, step, truths } = state;
    const stored = run.clauses.filter((clause) => run.watchesAt(clause, index));
    const now = stored.findIndex((clause) => clause.reason === step.reason);
    if (follow && now >= 0 && (now < from || now >= from + PART)) from = now - PART / 2;
    from = Math.max(0, Math.min(from, stored.length - PART));
    const rows = stored.slice(from, from + PART).map((clause, i) => {
      const { label, literals } = run.reasons[clause.reason];
      return row(label, chips(run, literals, truths, run.watchesAt(clause, index)), from + i === now);
    });
    const turn = (words, by) => {
      const button = element("button", "more", words);
      button.addEventListener("click", () => {
        from += by;
        show(state, false);
        body.scrollTop = by > 0 ? 0 : body.scrollHeight;
      });
      return button;
    };
    const after = stored.length - from - rows.length;
    if (from) rows.unshift(turn(count(from, "earlier clause"), -PART));
    if (after) rows.push(turn(count(after, "more clause"), PART));
    else if (run.unlisted) rows.push(quiet("The page leaves out the clauses after these."));
    const { scrollTop } = body;
    body.replaceChildren(...(rows.length ? rows : [quiet("No clause has two or more literals.")]));
    body.scrollTop = scrollTop;
    if (follow) reveal(body, body.querySelector(".now"));
  };
  return show;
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
    let outcome = fresh ? ["now watches ", code(woken.on.map((l) => run.names[l]).join(", "))] : "clause already true";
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
    const whole = fit.checked || room >= SMALLEST_WHOLE;
    const scale = Math.min(1.25, Math.max(room, whole ? 0.01 : SMALLEST));
    svg.setAttribute("width", width * scale);
    svg.setAttribute("height", height * scale);
  };
  return ({ index, trail, scene }) => {
    if (!scene) {
      const words = `The page has only the first ${count(run.graphs.length, "graph")}.`;
      drawn = section.querySelector(".about").textContent = "";
      return body.replaceChildren(quiet(run.undrawn ? words : "Nothing was bound."));
    }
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
  const learns = run.stepsOf("learnt").length || !run.graphs.some((graph) => graph.cuts);
  section.querySelector(".about").textContent = learns ? "" : "this strategy learns nothing";
  const clause = (literals) => code(run.clauseText(literals));
  return ({ index, scene }) => {
    if (!scene?.cuts || index < scene.step) {
      const fatal = index >= scene?.step && run.steps[scene.step].kind === "conflict";
      const words = fatal ? "The conflict rests on no decision." : "Shown with the graph of a conflict.";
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
  const extra = extras ? ` · dashed: ${count(extras, "decision")} that the other run skips` : "";
  section.querySelector(".about").textContent = `✗ conflict · ⇠ backjump${extra}`;
  let drawn;
  return ({ index }) => {
    const like = run.tree.like[index];
    if (like !== drawn) {
      const { scrollLeft, scrollTop } = body;
      body.replaceChildren(run.tree.draw((drawn = like)));
      body.scrollTo(scrollLeft, scrollTop);
    }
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
