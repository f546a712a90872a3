// The orthographic view of the unit sphere, both ways. z points north, and x to longitude 0.

export const RADIANS = Math.PI / 180;
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const wrapped = (longitude) => longitude - 360 * Math.round(longitude / 360);

const [AZIMUTHS, STEPS, BINS] = [360, 150, 400];
const FURTHEST = 125 * RADIANS; // from the middle of the view: a hill may show from behind the horizon

export function towards(longitude, latitude) {
  const across = Math.cos(latitude * RADIANS);
  return [across * Math.cos(longitude * RADIANS), across * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

export function angleBetween(first, second) {
  const [a, b] = [towards(...first), towards(...second)];
  return 2 * Math.asin(Math.min(1, Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / 2));
}

// Its methods run for every pixel and vertex, so they leave their answers in fields and make no objects.
export class Projection {
  constructor([longitude, latitude]) {
    this.middle = longitude;
    [this.cosLon, this.sinLon] = [Math.cos(longitude * RADIANS), Math.sin(longitude * RADIANS)];
    [this.cosLat, this.sinLat] = [Math.cos(latitude * RADIANS), Math.sin(latitude * RADIANS)];
    this.right = this.up = this.toward = this.longitude = this.latitude = 0.5;
  }

  // Sets right, up and toward, in radii.
  turn(x, y, z) {
    const along = x * this.cosLon + y * this.sinLon;
    this.right = y * this.cosLon - x * this.sinLon;
    this.up = z * this.cosLat - along * this.sinLat;
    this.toward = z * this.sinLat + along * this.cosLat;
  }

  // The same for a place, which unlike a vector lies on the surface.
  project(x, y, z) {
    this.turn(x, y, z);
  }

  // Sets longitude and latitude, and returns how far inside the outline the point is, in radii.
  locate(right, up) {
    const squared = right * right + up * up;
    this.setDegrees(right, up, squared < 1 ? Math.sqrt(1 - squared) : 0);
    return 1 - Math.sqrt(squared);
  }

  setDegrees(right, up, toward) {
    const along = toward * this.cosLat - up * this.sinLat;
    this.longitude = this.middle + Math.atan2(right, along) / RADIANS;
    this.latitude = Math.atan2(up * this.cosLat + toward * this.sinLat, Math.sqrt(along * along + right * right)) / RADIANS;
  }
}

// A sphere whose radius varies. On the screen a place then only moves to or from the middle, so each azimuth
// has a table from the distance on the screen to the angle of the nearest place that shows there.
export class RaisedProjection extends Projection {
  constructor(camera, radiusAt, largest) {
    super(camera);
    Object.assign(this, { radiusAt, bin: largest / BINS });
    this.angles = new Float32Array((AZIMUTHS + 1) * (BINS + 2));
    this.outline = new Float32Array(AZIMUTHS + 1);
    for (let index = 0; index <= AZIMUTHS; index++) this.tabulate(index);
  }

  tabulate(index) {
    const [cosine, sine] = [Math.cos((2 * Math.PI * index) / AZIMUTHS), Math.sin((2 * Math.PI * index) / AZIMUTHS)];
    const row = this.angles.subarray(index * (BINS + 2), (index + 1) * (BINS + 2));
    let [filled, before, widest, last] = [1, 0, 0, 0];
    for (let step = 1; step <= STEPS; step++) {
      const angle = (FURTHEST * step) / STEPS;
      const across = Math.sin(angle);
      this.setDegrees(across * cosine, across * sine, Math.cos(angle));
      const distance = across * this.radiusAt(this.longitude, this.latitude);
      for (; filled * this.bin <= distance && filled < row.length; filled++) {
        row[filled] = angle - ((FURTHEST / STEPS) * (distance - filled * this.bin)) / (distance - before);
      }
      if (distance > widest) [widest, last] = [distance, angle];
      before = distance;
    }
    row.fill(last, filled);
    this.outline[index] = widest;
  }

  project(x, y, z) {
    this.turn(x, y, z);
    const radius = this.radiusAt(Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.sqrt(x * x + y * y)) / RADIANS);
    this.right *= radius;
    this.up *= radius;
  }

  locate(right, up) {
    const distance = Math.sqrt(right * right + up * up) + 1e-12;
    const turned = ((Math.atan2(up, right) / (2 * Math.PI) + 1) % 1) * AZIMUTHS;
    const out = Math.min(distance / this.bin, BINS);
    const [index, bin, { angles, outline }] = [Math.floor(turned), Math.floor(out), this];
    const [at, next] = [index * (BINS + 2) + bin, (index + 1) * (BINS + 2) + bin];
    const angle = mix(mix(angles[at], angles[at + 1], out - bin), mix(angles[next], angles[next + 1], out - bin), turned - index);
    const across = Math.sin(angle) / distance;
    this.setDegrees(right * across, up * across, Math.cos(angle));
    return mix(outline[index], outline[index + 1], turned - index) - distance;
  }
}

export function mix(first, second, share) {
  return first + (second - first) * share;
}
