"use strict";
// Draws flat-shaded triangles with a depth buffer. WebGL would be quicker, but a browser on a
// remote desktop or in a container often has none, and one robot is little work.

// A pose is a 3 × 4 matrix, row by row.
const Pose = {
  times(a, b) {
    return a.map((_, i) => {
      const row = i - (i % 4), column = i % 4;
      const turned = a[row] * b[column] + a[row + 1] * b[4 + column] + a[row + 2] * b[8 + column];
      return column === 3 ? turned + a[i] : turned;
    });
  },
  of([px, py, pz], [x, y, z, w]) {
    const s = 2 / (x * x + y * y + z * z + w * w);
    return [
      1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), px,
      s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), py,
      s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), pz,
    ];
  },
  apply: (m, [x, y, z]) => [0, 4, 8].map((i) => m[i] * x + m[i + 1] * y + m[i + 2] * z + m[i + 3]),
};

// The camera's axes are right, down and ahead.
class Raster {
  static LIGHT = [-0.36, -0.8, -0.48];

  constructor(width, height) {
    this.image = new ImageData(width, height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.nearness = new Float32Array(width * height);
    this.focus = 1.7 * Math.min(height, width / 1.2);
  }

  clear() {
    this.pixels.fill(0);
    this.nearness.fill(0);
  }

  project([x, y, z]) {
    const { width, height } = this.image;
    return [width / 2 + (this.focus * x) / z, height / 2 + (this.focus * y) / z];
  }

  // `m` takes the mesh to the camera's frame. A shadow has no colour, and hides nothing.
  draw({ points, faces }, m, color) {
    const { width, height } = this.image, [lightX, lightY, lightZ] = Raster.LIGHT;
    if (!(this.seen?.length >= points.length)) {
      [this.seen, this.flat] = [0, 1].map(() => new Float32Array(points.length));
    }
    const { seen, flat, focus } = this;
    for (let i = 0; i < points.length; i += 3) {
      const x = points[i], y = points[i + 1], z = points[i + 2];
      seen[i] = m[0] * x + m[1] * y + m[2] * z + m[3];
      seen[i + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
      seen[i + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
      flat[i + 2] = 1 / seen[i + 2];
      flat[i] = width / 2 + focus * seen[i] * flat[i + 2];
      flat[i + 1] = height / 2 + focus * seen[i + 1] * flat[i + 2];
    }
    for (let f = 0; f < faces.length; f += 3) {
      const a = 3 * faces[f], b = 3 * faces[f + 1], c = 3 * faces[f + 2];
      if (seen[a + 2] <= 0 || seen[b + 2] <= 0 || seen[c + 2] <= 0) continue;
      if (!color) {
        this.fill(a, b, c, 0x38302018, 0);
        continue;
      }
      const ux = seen[b] - seen[a], uy = seen[b + 1] - seen[a + 1], uz = seen[b + 2] - seen[a + 2];
      const vx = seen[c] - seen[a], vy = seen[c + 1] - seen[a + 1], vz = seen[c + 2] - seen[a + 2];
      const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
      const facing = nx * seen[a] + ny * seen[a + 1] + nz * seen[a + 2] < 0 ? 1 : -1;
      const lit = (facing * (nx * lightX + ny * lightY + nz * lightZ)) / Math.sqrt(nx * nx + ny * ny + nz * nz);
      const shade = 0.62 + 0.3 * lit, gleam = 10 + 10 * lit; // so that black shows its form too
      const pixel = (255 << 24) | ((color[2] * shade + gleam) << 16) | ((color[1] * shade + gleam) << 8) | (color[0] * shade + gleam);
      this.fill(a, b, c, pixel, 1);
    }
  }

  fill(a, b, c, pixel, solidity) {
    const { flat, pixels, nearness } = this, { width, height } = this.image;
    const ax = flat[a], ay = flat[a + 1], bx = flat[b], by = flat[b + 1], cx = flat[c], cy = flat[c + 1];
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    const left = Math.max(Math.ceil(Math.min(ax, bx, cx)), 0), right = Math.min(Math.max(ax, bx, cx), width - 1);
    const top = Math.max(Math.ceil(Math.min(ay, by, cy)), 0), bottom = Math.min(Math.max(ay, by, cy), height - 1);
    if (!area) return;
    const uStep = (cy - ay) / area, vStep = (ay - by) / area;
    for (let y = top; y <= bottom; y++) {
      let u = ((left - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area;
      let v = ((bx - ax) * (y - ay) - (left - ax) * (by - ay)) / area;
      for (let x = left, i = y * width + left; x <= right; x++, i++, u += uStep, v += vStep) {
        if (u < 0 || v < 0 || u + v > 1) continue;
        const near = solidity * (flat[a + 2] * (1 - u - v) + flat[b + 2] * u + flat[c + 2] * v);
        if (near >= nearness[i]) {
          nearness[i] = near;
          pixels[i] = pixel;
        }
      }
    }
  }
}
