// The search tree. A node is a decision, or a leaf for a conflict or a solution.
// Each leaf has a column, and a node stands above its first leaf, so nothing moves as the tree grows.

const ROW = 34;
const BOX = 20;
const REACH = 30; // columns and rows drawn on either side of the present node
const LABEL = 14; // characters

class Tree {
  constructor(run) {
    const root = { kind: "root", label: "start", step: 0, depth: 0, column: 0, path: 0 };
    this.nodes = [root];
    this.jumps = [];
    this.columns = 1;
    this.here = []; // by step
    this.like = []; // by step: the first step that has the same picture
    let moved = true;
    let here = root;
    run.steps.forEach((step, index) => {
      const from = here;
      const open = here.leaf ? here.parent : here;
      if (step.kind === "decision") {
        here = this.grow(open, step, index, run.names[step.literal] ?? "·");
      } else if (step.kind === "conflict" || step.kind === "solution") {
        here = this.grow(open, step, index, step.kind === "conflict" ? "✗" : "✓");
        here.leaf = true;
      } else if (step.kind === "backjump" || step.kind === "restart") {
        here = open;
        while (here.depth > step.level) here = here.parent;
        const far = open.depth - step.level > 1;
        if (step.kind === "backjump") this.jumps.push({ from, to: here, step: index, far });
      }
      this.here.push(here);
      const moves = here !== from || step.kind === "backjump";
      this.like.push(moves || moved ? index : this.like.at(-1));
      moved = moves;
    });
    const longest = this.nodes.reduce((most, node) => Math.max(most, node.label.length), 0);
    this.pitch = Math.min(longest, LABEL) * 7.3 + 24;
  }

  grow(parent, step, index, label) {
    const column = parent.grown ? this.columns++ : parent.column;
    parent.grown = true;
    const node = { kind: step.kind, label, step: index, parent, depth: parent.depth + 1, column };
    this.nodes.push(node);
    return node;
  }

  // Mark the decisions that the other tree never reaches by the same path.
  static compare(trees) {
    const paths = new Map();
    const reached = trees.map((tree) => {
      for (const node of tree.nodes.slice(1)) {
        const key = `${node.parent.path} ${node.label}`;
        if (!paths.has(key)) paths.set(key, paths.size + 1);
        node.path = node.label === "·" ? node.parent.path : paths.get(key);
      }
      return new Set(tree.nodes.map((node) => node.path));
    });
    trees.forEach((tree, side) => {
      for (const node of tree.nodes) node.extra = !node.leaf && !reached[1 - side].has(node.path);
      tree.extras = tree.nodes.filter((node) => node.extra).length;
    });
  }

  draw(index) {
    const here = this.here[index];
    const present = this.nodes.findLast((node) => node.step <= index).column;
    const first = Math.max(0, Math.min(present - REACH, this.columns - 2 * REACH));
    const end = Math.min(this.columns, first + 2 * REACH);
    const shown = new Set();
    const top = Math.max(0, here.depth - REACH);
    for (let node of this.nodes) {
      if (node.column < first || node.column >= end || node.depth > here.depth + REACH) continue;
      for (; node?.depth >= top && !shown.has(node); node = node.parent) shown.add(node);
    }
    const standing = new Set();
    for (let node = here; node; node = node.parent) standing.add(node);

    // An ancestor from further left is drawn above its first descendant that is in reach.
    const place = (node) => [
      (Math.max(node.column, first) - first + 0.5) * this.pitch + 4,
      (node.depth - top) * ROW + 18,
    ];
    const layer = (node) => (standing.has(node) ? 2 : node.step <= index ? 1 : 0);
    const nodes = [...shown].sort((a, b) => layer(a) - layer(b)).map((node) =>
      this.drawNode(node, place, {
        [node.kind]: true,
        standing: standing.has(node),
        later: node.step > index,
        extra: node.extra,
        now: node.step <= index && node === (here.column < present ? this.here[index - 1] : here),
      }),
    );
    const jumps = this.jumps
      .filter((jump) => jump.step === index || (jump.far && jump.step < index))
      .filter((jump) => shown.has(jump.from) && jump.from !== jump.to)
      .map((jump) => this.drawJump(place(jump.from), place(jump.to), jump.step === index));
    const depth = [...shown].reduce((most, node) => Math.max(most, node.depth), 0);
    const size = { width: (end - first) * this.pitch + 16, height: (depth - top) * ROW + 38 };
    return shape("svg", { ...size, role: "img", "aria-label": "Search tree" }, jumps, nodes);
  }

  drawNode(node, place, flags) {
    const [x, y] = place(node);
    const width = node.leaf ? BOX : this.pitch - 14;
    const text = node.label.length > LABEL ? `${node.label.slice(0, LABEL - 1)}…` : node.label;
    const parts = [
      shape("title", {}, `${node.leaf ? node.kind : node.label}, step ${node.step}`),
      shape("rect", { x: x - width / 2, y: y - BOX / 2, width, height: BOX, rx: node.leaf ? 10 : 0 }),
      shape("text", { x, y: y + 4 }, text),
    ];
    if (node.parent) {
      const [px, py] = place(node.parent);
      parts.unshift(shape("path", { d: `M${px},${py + BOX / 2}V${y - ROW / 2}H${x}V${y - BOX / 2}` }));
    }
    return shape("g", { class: classes(flags), "data-step": node.step }, parts);
  }

  // Up the gap to the right of the column, then left to the node that the search returns to.
  drawJump([x, y], [tx, ty], now) {
    const gap = x + this.pitch / 2;
    const tip = tx + this.pitch / 2 - 7;
    return shape(
      "g",
      { class: classes({ jump: true, now }) },
      shape("path", { d: `M${x + BOX / 2},${y}H${gap + 2}V${ty}H${tip + 6}` }),
      shape("polygon", { points: `${tip},${ty} ${tip + 8},${ty - 5} ${tip + 8},${ty + 5}` }),
    );
  }
}
