// Plays the chosen walk in the viewport, over its footfalls.

const byId = (id) => document.getElementById(id);

class Player {
  static LINGERING = 1; // seconds at a walk's end, before it starts again
  static LABELS = 84;
  static ROW = 13;

  constructor(robot) {
    this.robot = robot;
    this.viewport = new Viewport(byId("viewport"), robot, () => this.draw());
    this.pause(matchMedia("(prefers-reduced-motion: reduce)").matches);
    byId("pause").onclick = () => this.pause(!this.isPaused);
    for (const key of ["adapted", "unadapted"]) byId(key).onclick = () => this.play(this.node, key);
    byId("footfalls").onclick = ({ offsetX, target }) => {
      const share = (offsetX - Player.LABELS) / (target.clientWidth - Player.LABELS);
      this.seconds = Math.max(share, 0) * this.span;
      this.pause(true);
      this.draw();
    };
    addEventListener("resize", () => this.draw());
    this.play(robot.first, "adapted");
    requestAnimationFrame((now) => this.tick(now, now));
  }

  pause(isPaused) {
    this.isPaused = isPaused;
    byId("pause").textContent = isPaused ? "Play" : "Pause";
  }

  play(node, key) {
    const gait = this.robot.gaits[node], walk = gait[key];
    const values = unpacked(walk.track), width = walk.track.steps.length;
    this.rows = Array.from({ length: values.length / width }, (_, n) => [...values.subarray(n * width, (n + 1) * width)]);
    this.trunks = this.rows.map((row) => Pose.apply(Pose.of(row, row.slice(3, 7)), this.robot.center));
    const span = Math.max(this.robot.seconds, (this.rows.length - 1) * this.robot.frameSeconds);
    Object.assign(this, { node, gait, walk, span, seconds: 0 });

    byId("gait-title").textContent = gait.title;
    byId("gait-command").textContent = gait.command;
    byId("gait-command").parentElement.hidden = key !== "adapted" || !gait.command;
    for (const own of ["adapted", "unadapted"]) {
      byId(own).hidden = !gait[own];
      byId(own).setAttribute("aria-pressed", own === key);
      byId(own).lastElementChild.textContent = gait[own]?.verdict ?? "";
    }
    for (const { dataset, classList } of document.querySelectorAll("[data-gait]")) {
      classList.toggle("chosen", +dataset.gait === node && (dataset.walk ?? key) === key);
    }
    byId("footfalls").style.height = `${Player.ROW * walk.feet.length + 16}px`;
    this.draw();
  }

  tick(now, before) {
    if (!this.isPaused) {
      const length = (this.rows.length - 1) * this.robot.frameSeconds + Player.LINGERING;
      const step = Math.min((now - before) / 1000, 0.1) * (byId("slow").checked ? 0.25 : 1);
      this.seconds = (this.seconds + step) % length;
      this.draw();
    }
    requestAnimationFrame((next) => this.tick(next, now));
  }

  draw() {
    const { rows, trunks } = this, last = rows.length - 1;
    const at = Math.min(this.seconds / this.robot.frameSeconds, last), number = Math.floor(at);
    const between = (a, b) => a.map((value, i) => value + (at - number) * (b[i] - value));
    const [row, next] = [rows[number], [...rows[Math.min(number + 1, last)]]];
    // A quaternion and its negative are the same turn, but half way between them is none.
    if ([3, 4, 5, 6].reduce((sum, i) => sum + row[i] * next[i], 0) < 0) {
      for (const i of [3, 4, 5, 6]) next[i] *= -1;
    }
    const trail = trunks.slice(0, number + 1).map(([x, y]) => [x, y, 0]);
    const target = between(this.steadied(number), this.steadied(number + 1));
    this.viewport.draw(this.gait, between(row, next), trail, target);
    this.drawFootfalls(at);
  }

  // Where the camera looks: the trunk, without the sway of each stride.
  steadied(number) {
    const near = this.trunks.slice(Math.max(number - 6, 0), number + 7);
    const mean = (axis) => near.reduce((sum, place) => sum + place[axis], 0) / near.length;
    return [mean(0), mean(1), 0.55 * Math.max(this.trunks[0][2], this.trunks.at(-1)[2])];
  }

  drawFootfalls(at) {
    const { context, width, height } = fitted(byId("footfalls")), { LABELS, ROW } = Player;
    const seconds = this.span, { frameSeconds } = this.robot;
    const across = (frame) => LABELS + ((width - LABELS - 2) * frame * frameSeconds) / seconds;
    const bar = (color, from, to, row) => {
      context.fillStyle = color;
      context.fillRect(across(from), row * ROW + 1, across(to) - across(from), ROW - 3);
    };
    this.walk.feet.forEach(([leg, changes], row) => {
      bar("#eef1f5", 0, this.rows.length - 1, row);
      for (let i = 0; i < changes.length; i += 2) bar("#39465a", changes[i], changes[i + 1], row);
      context.fillStyle = "#566070";
      context.fillText(leg, 0, (row + 1) * ROW - 3, LABELS - 6);
    });
    for (let second = 0; second < seconds; second++) {
      context.fillText(`${second} s`, across(second / frameSeconds), height - 3);
    }
    context.fillStyle = "#e0701a";
    context.fillRect(across(at), 0, 2, height - 14);
  }
}
