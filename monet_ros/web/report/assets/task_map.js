// A chart of the tasks by any two of their parameters, coloured by fitness.

function shellWord(text) {
  return /^[\w.=+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function spanOf(values) {
  const known = values.filter((value) => value !== null);
  return known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
}

// The ends of an axis, and round numbers between them.
function axisOf(values) {
  let [low, high] = spanOf(values);
  const room = 0.03 * (high - low) || 0.05 * Math.abs(high) || 1;
  [low, high] = [low - room, high + room];
  const power = 10 ** Math.floor(Math.log10((high - low) / 7));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power * 7 >= high - low);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  const ticks = Array.from({ length: count }, (_, n) => +((first + n) * step).toPrecision(8));
  return { ticks, share: (value) => (value - low) / (high - low) };
}

class TaskMap {
  constructor({ tasks, lookup, robot }, play) {
    Object.assign(this, tasks, { lookup, play, walked: robot?.gaits ?? {}, chosen: null });
    this.fitness = this.columns.at(-1);
    this.selects = [byId("map-across"), byId("map-upward")];
    this.selects.forEach((select, n) => {
      select.append(...this.columns.map(({ name }) => new Option(name)));
      select.selectedIndex = this.axes[n];
      select.onchange = () => this.draw();
    });
    this.span = spanOf(this.fitness.values);
    [byId("map-low").textContent, byId("map-high").textContent] = this.span.map((end) => +end.toPrecision(3));
    byId("map-colors").style.background = `linear-gradient(to right, ${this.colors})`;
    byId("map").onclick = (event) => this.choose(event.offsetX, event.offsetY);
    addEventListener("resize", () => this.draw());
    this.draw();
  }

  choose(x, y) {
    const distance = (dot) => Math.hypot(dot.x - x, dot.y - y) - (dot.isWalked ? 6 : 0);
    if (!this.dots.length) return;
    const { row, isWalked } = this.dots.reduce((best, dot) => (distance(dot) < distance(best) ? dot : best));
    const words = ({ name, unit, values }) => (values[row] === null ? "no solution yet" : `${name} ${+values[row].toPrecision(4)} ${unit}`.trim());
    const parameters = this.columns.slice(0, -1);
    byId("map-task").textContent = `Task ${this.nodes[row]}: ${words(this.fitness)}, at ${parameters.map(words).join(", ")}.`;
    byId("map-command").textContent = [this.lookup, ...parameters.map(({ name, values }) => shellWord(`${name}=${values[row]}`))].join(" ");
    byId("map-command").hidden = false;
    this.chosen = row;
    this.draw();
    if (isWalked) this.play(this.nodes[row], "adapted");
  }

  draw() {
    const { context, width, height } = fitted(byId("map"));
    const columns = this.selects.map((select) => this.columns[select.selectedIndex]);
    const [across, upward] = columns.map(({ values }) => axisOf(values));
    const [left, bottom] = [64, height - 38];
    const toX = (value) => left + (width - left - 8) * across.share(value);
    const toY = (value) => bottom * (1 - upward.share(value));
    this.drawAxes(context, columns, { left, bottom, width, toX, toY, across, upward });

    const [xs, ys] = columns.map(({ values }) => values);
    this.dots = this.nodes
      .map((node, row) => ({ row, x: toX(xs[row]), y: toY(ys[row]), isWalked: node in this.walked }))
      .filter(({ row }) => xs[row] !== null && ys[row] !== null)
      .sort((a, b) => a.isWalked - b.isWalked);
    const radius = Math.min(Math.max(Math.sqrt((width * height) / this.dots.length) / 3, 2.5), 6);
    const circle = ({ x, y }, size) => {
      context.beginPath();
      context.arc(x, y, size, 0, 2 * Math.PI);
    };
    Object.assign(context, { strokeStyle: "#1c2430", lineWidth: 2 });
    for (const dot of this.dots) {
      context.fillStyle = this.colorOf(this.fitness.values[dot.row]);
      circle(dot, dot.isWalked ? 7 : radius);
      context.fill();
      if (dot.isWalked) context.stroke();
    }
    Object.assign(context, { strokeStyle: "#e2202c", lineWidth: 3 });
    for (const dot of this.dots.filter(({ row }) => row === this.chosen)) {
      circle(dot, 11);
      context.stroke();
    }
  }

  drawAxes(context, columns, { left, bottom, width, toX, toY, across, upward }) {
    context.fillStyle = "#dde2ea";
    for (const tick of across.ticks) context.fillRect(toX(tick), 0, 1, bottom);
    for (const tick of upward.ticks) context.fillRect(left, toY(tick), width - left, 1);
    Object.assign(context, { fillStyle: "#566070", font: "12px system-ui, sans-serif", textAlign: "right" });
    for (const tick of upward.ticks) context.fillText(tick, left - 6, toY(tick) + 4);
    context.textAlign = "center";
    for (const tick of across.ticks) context.fillText(tick, toX(tick), bottom + 16);
    const [below, beside] = columns.map(({ name, unit }) => (unit ? `${name} (${unit})` : name));
    context.fillText(below, (left + width) / 2, bottom + 33);
    context.save();
    context.rotate(-Math.PI / 2);
    context.fillText(beside, -bottom / 2, 12);
    context.restore();
  }

  colorOf(fitness) {
    if (fitness === null) return "#d5d9e0";
    const [low, high] = this.span;
    return this.colors[Math.round((this.colors.length - 1) * (high > low ? (fitness - low) / (high - low) : 1))];
  }
}
