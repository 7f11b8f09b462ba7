// One recorded run (see script.py), and the state at any of its steps.
// A literal is a number, and `literal ^ 1` is its negation.

const AFTERMATH = new Set(["learnt", "conflict_set", "backjump", "end"]);

class Run {
  constructor(data) {
    Object.assign(this, data);
    this.reasons = data.reasons.map(([label, literals, source]) => ({ label, literals, source }));
    this.last = this.steps.length - 1;
    this.conflicts = this.stepsOf("conflict");
  }

  stepsOf(kind) {
    return this.steps.flatMap((step, i) => (step.kind === kind ? [i] : []));
  }

  // The steps that made the standing bindings, oldest first, and the literals that are true.
  stateAt(index) {
    const trail = [];
    for (let i = this.steps[index].top; i; i = this.steps[i].below) trail.push(i);
    trail.reverse();
    const truths = new Set(trail.map((i) => this.steps[i].literal));
    return { index, step: this.steps[index], trail, truths, scene: this.sceneAt(index) };
  }

  // The graph that a step is building up, or the one whose conflict it is dealing with.
  sceneAt(index) {
    while (AFTERMATH.has(this.steps[index].kind)) index -= 1;
    const otherwise = this.undrawn ? undefined : this.graphs.at(-1);
    return this.graphs.find((graph) => graph.step >= index) ?? otherwise;
  }

  // Undefined while the clause is not in the store.
  watchesAt(clause, index) {
    const entry = clause.watches.findLast(([from]) => from <= index);
    return entry?.length > 1 ? entry.slice(1) : undefined;
  }

  clauseText(literals) {
    return literals.map((literal) => this.names[literal]).join(" ∨ ") || "false";
  }

  cite(number) {
    const { label, literals, source } = this.reasons[number];
    return [code(label), ": ", code(this.clauseText(literals)), source && ` (${source})`];
  }

  outcome() {
    const solutions = this.stepsOf("solution").length;
    if (this.verdict === "cut") return `cut at ${count(this.limit, "event")}; the rest is not shown`;
    if (this.verdict === "SAT") return solutions > 1 ? count(solutions, "solution") : "satisfiable";
    return this.assumed ? "unsatisfiable under the assumptions" : "unsatisfiable";
  }

  // A step in words: its rule, and what happened.
  story(index) {
    const step = this.steps[index];
    const name = code(this.names[step.literal] ?? "");
    switch (step.kind) {
      case "start":
        return ["Start", "Nothing is bound yet. Step forward, or jump to the first conflict."];
      case "decision":
        if (!step.literal) return ["Decide", `Level ${step.level} opens, and binds no variable.`];
        return [step.level > this.assumed ? "Decide" : "Assume", name, ` opens level ${step.level}.`];
      case "binding":
        return ["Propagate", name, " follows from ", this.cite(step.reason)];
      case "fixpoint":
        return ["Fixpoint", "What woke has nothing to bind."];
      case "conflict":
        return ["Conflict", "Every literal is false in ", this.cite(step.reason)];
      case "learnt":
        return ["Learn", this.cite(step.reason)];
      case "conflict_set": {
        const blamed = step.blamed.map((literal) => this.names[literal]).join(", ");
        return ["Blame", "The conflict set is ", code(`{${blamed}}`), "."];
      }
      case "backjump": {
        const from = this.steps[index - 1].level;
        const skipped = from - step.level - 1;
        const over = skipped > 0 ? `, passing over ${count(skipped, "decision")}` : "";
        return [over ? "Backjump" : "Backtrack", `From level ${from} to ${step.level}${over}.`];
      }
      case "restart":
        return ["Restart", `Back to level ${step.level}, keeping what was learnt.`];
      case "solution":
        return ["Solution", "Every variable is bound, and every constraint holds."];
      default:
        return ["End", this.outcome().replace(/^./, (first) => first.toUpperCase()), "."];
    }
  }
}
