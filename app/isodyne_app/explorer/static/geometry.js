// Sphere geometry as typed arrays. z points north, and x to longitude 0.

const RADIANS = Math.PI / 180;

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

// The unit vectors out of the sphere, east and north, at degrees.
export function axesAt(longitude, latitude) {
  const [cosLon, sinLon] = [Math.cos(longitude * RADIANS), Math.sin(longitude * RADIANS)];
  const [cosLat, sinLat] = [Math.cos(latitude * RADIANS), Math.sin(latitude * RADIANS)];
  return {
    out: [cosLat * cosLon, cosLat * sinLon, sinLat],
    east: [-sinLon, cosLon, 0],
    north: [-sinLat * cosLon, -sinLat * sinLon, cosLat],
  };
}

export function degreesOf([x, y, z]) {
  return [Math.atan2(y, x) / RADIANS, Math.atan2(z, Math.hypot(x, y)) / RADIANS];
}

// Each vertex also has its place in a map that runs east from 0° and south from the pole, from 0 to 1.
export function unitSphere(rings = 48) {
  const meridians = 2 * rings;
  const [points, places, cells] = [[], [], []];
  for (let ring = 0; ring <= rings; ring++) {
    for (let meridian = 0; meridian <= meridians; meridian++) {
      points.push(...axesAt((360 * meridian) / meridians, 90 - (180 * ring) / rings).out);
      places.push(meridian / meridians, ring / rings);
      const [above, below] = [ring * (meridians + 1) + meridian, (ring + 1) * (meridians + 1) + meridian];
      if (ring < rings && meridian < meridians) cells.push(4, above, below, below + 1, above + 1);
    }
  }
  return { points: Float32Array.from(points), places: Float32Array.from(places), cells: Uint32Array.from(cells) };
}

// A flat polygon on the sphere about each centre.
export function discs(centres, radius, lift) {
  const count = centres.length / 3;
  const corners = count > 3000 ? 4 : count > 200 ? 8 : 20;
  const points = new Float32Array(count * corners * 3);
  for (let index = 0; index < count; index++) {
    const { out, east, north } = axesAt(...degreesOf(centres.subarray(3 * index, 3 * index + 3)));
    for (let corner = 0; corner < corners; corner++) {
      const angle = (2 * Math.PI * corner) / corners;
      for (let axis = 0; axis < 3; axis++) {
        points[3 * (index * corners + corner) + axis] =
          lift * out[axis] + radius * (Math.cos(angle) * east[axis] + Math.sin(angle) * north[axis]);
      }
    }
  }
  return { points, cells: consecutiveCells(count, corners), corners };
}

// VTK's cell array for cells that each take the next `corners` points.
export function consecutiveCells(count, corners) {
  const cells = new Uint32Array(count * (corners + 1));
  for (let index = 0; index < count; index++) {
    cells[index * (corners + 1)] = corners;
    for (let corner = 0; corner < corners; corner++) cells[index * (corners + 1) + 1 + corner] = index * corners + corner;
  }
  return cells;
}
