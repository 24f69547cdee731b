// A recipe's shapes as plane geometry, and the ready choices to draw.

/**
 * @typedef {{x: number, z: number}} Point
 * @typedef {"disc" | "polygon" | "path"} OutlineKind
 * @typedef {Record<string, any>} Shape As in a recipe file.
 * @typedef {{kind: OutlineKind, points: Point[], radius: number}} Outline As the generator has it:
 *   a disc has one point, and a path's radius is half its width.
 * @typedef {{hint: string, kind: OutlineKind, radius: number, effects: Shape,
 *   edits?: "shape" | "level" | "objects"}} Tool Its radius is that of a disc made by one click, in
 *   point spacings. With `edits` it makes an edit, and leaves the recipe alone.
 */

/** @type {Record<OutlineKind, number>} */
export const LEAST_POINTS = { disc: 1, polygon: 3, path: 2 };
export const OUTLINE_KINDS = /** @type {OutlineKind[]} */ (Object.keys(LEAST_POINTS));
// Half the width of a new path, in point spacings.
export const PATH_RADIUS = 1.5;

// prettier-ignore
/** @type {Record<string, Tool>} */
export const TOOLS = {
  pad: { hint: "Level ground to build on", kind: "disc", radius: 7, effects: { surface: "pad" } },
  road: { hint: "Follows the land and climbs by ramps", kind: "path", radius: 4, effects: { surface: "road" } },
  lake: { hint: "Water, on any level", kind: "disc", radius: 7, effects: { water: true } },
  hill: { hint: "Lifts the ground by two levels", kind: "disc", radius: 7, effects: { raise: 2 } },
  hollow: { hint: "Lowers the ground by a level", kind: "disc", radius: 7, effects: { raise: -1 } },
  clearing: { hint: "Removes objects", kind: "disc", radius: 7, effects: { clear_objects: true } },
  object: { hint: "Places one object", kind: "disc", radius: 1, effects: { object: { type: "oak" } } },
};

/**
 * @param {Shape} shape
 * @returns {string} What it mainly does, in the words of the tools where they fit.
 */
export function describe({ water, surface, level, raise, object, clear_objects }) {
  if (water) return "lake";
  if (surface) return surface;
  if (level !== undefined) return `level ${level}`;
  if (raise) return raise > 0 ? "hill" : "hollow";
  return object?.type ?? (clear_objects ? "clearing" : "no effect");
}

/**
 * @param {Shape} shape
 * @returns {Outline}
 */
export function outlineOf({ disc, polygon, path }) {
  if (disc) return { kind: "disc", points: [{ x: disc.x, z: disc.z }], radius: disc.radius };
  if (polygon) return { kind: "polygon", points: polygon.points, radius: 0 };
  return { kind: "path", points: path.points, radius: path.width / 2 };
}

/**
 * @param {Shape} shape
 * @param {Outline} outline
 * @param {number} spacing Between the map's points. Finer digits than it calls for are dropped.
 * @returns {Shape} A copy, with this outline in place of its own.
 */
export function withOutline(shape, { kind, points, radius }, spacing) {
  const digits = Math.max(0, Math.ceil(Math.log10(4 / spacing))) || 0;
  /** @type {(value: number) => number} */
  const round = (value) => Number(value.toFixed(Math.min(digits, 6)));
  const rounded = points.map(({ x, z }) => ({ x: round(x), z: round(z) }));
  const outline = {
    disc: { ...rounded[0], radius: round(radius) },
    polygon: { points: rounded },
    path: { points: rounded, width: round(2 * radius) },
  }[kind];
  const effects = Object.entries(shape).filter(([key]) => !(key in LEAST_POINTS));
  return { [kind]: outline, ...structuredClone(Object.fromEntries(effects)) };
}

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.z - b.z);

/** @type {(a: Point, b: Point, share: number) => Point} */
export const between = (a, b, share) => ({
  x: a.x + (b.x - a.x) * share,
  z: a.z + (b.z - a.z) * share,
});

/** @type {(from: Point, angle: number, length: number) => Point} */
export const towards = ({ x, z }, angle, length) => ({
  x: x + length * Math.cos(angle),
  z: z + length * Math.sin(angle),
});

/** @type {(from: Point, to: Point) => number} */
export const heading = (from, to) => Math.atan2(to.z - from.z, to.x - from.x);

/**
 * @param {Point[]} points
 * @param {boolean} closed
 * @returns {[Point, Point][]}
 */
export function sides(points, closed) {
  const starts = closed ? points : points.slice(0, -1);
  return starts.map((point, i) => [point, points[(i + 1) % points.length]]);
}

/**
 * @param {Outline} outline
 * @returns {{center: Point, radius: number}} A circle around its points.
 */
export function circleAround({ points, radius }) {
  const center = points.reduce((mean, point, i) => between(mean, point, 1 / (i + 1)));
  return { center, radius: radius + Math.max(...points.map((point) => distance(center, point))) };
}

/**
 * @param {Outline} outline
 * @param {OutlineKind} kind
 * @param {number} spacing
 * @returns {Outline} One of another kind in about the same place.
 */
export function convert(outline, kind, spacing) {
  const { center, radius } = circleAround(outline);
  if (kind === "disc") return { kind, points: [center], radius };
  const count = kind === "polygon" ? 6 : 2;
  const corners = Array.from({ length: count }, (_, i) =>
    towards(center, (2 * Math.PI * i) / count, Math.max(radius, 2 * spacing)),
  );
  const points = outline.points.length >= LEAST_POINTS[kind] ? outline.points : corners;
  return { kind, points, radius: kind === "path" ? PATH_RADIUS * spacing : 0 };
}

/**
 * @param {Outline} outline
 * @param {Point} at
 * @returns {number} How far outside the outline the point lies; 0 or less if it is inside.
 */
export function distanceOutside({ kind, points, radius }, at) {
  let nearest = distance(points[0], at);
  let inside = false;
  for (const [a, b] of sides(points, kind === "polygon")) {
    const along = ((at.x - a.x) * (b.x - a.x) + (at.z - a.z) * (b.z - a.z)) / distance(a, b) ** 2;
    nearest = Math.min(nearest, distance(between(a, b, Math.max(0, Math.min(along || 0, 1))), at));
    if (a.z > at.z !== b.z > at.z && between(a, b, (at.z - a.z) / (b.z - a.z)).x > at.x) {
      inside = !inside;
    }
  }
  return kind === "polygon" && inside ? 0 : nearest - radius;
}

/**
 * @param {Outline} outline
 * @param {number} step About how far apart the points of a curve may be.
 * @returns {Point[]} A closed line around it.
 */
export function border({ kind, points, radius }, step) {
  if (kind === "polygon") return points;
  const pieces = Math.max(6, Math.min(Math.ceil((Math.PI * radius) / step), 64));
  /** @type {(center: Point, from: number, turn: number) => Point[]} */
  const arc = (center, from, turn) => {
    const count = Math.max(1, Math.ceil((pieces * turn) / Math.PI));
    return Array.from({ length: count + 1 }, (_, i) =>
      towards(center, from + (turn * i) / count, radius),
    );
  };
  if (points.length === 1) return arc(points[0], 0, 2 * Math.PI);
  // There and back along one side, with an arc around each outer bend and a mitre in each inner.
  const tour = [...points, ...points.slice(1, -1).reverse()];
  return tour.flatMap((point, i) => {
    const before = heading(tour[(i || tour.length) - 1], point);
    const bend = heading(point, tour[(i + 1) % tour.length]) - before;
    const isEnd = i === 0 || i === points.length - 1;
    const turn = isEnd ? Math.PI : Math.atan2(Math.sin(bend), Math.cos(bend));
    if (turn >= 0) return arc(point, before - Math.PI / 2, turn);
    const mitre = radius / Math.max(Math.cos(turn / 2), 0.5);
    return [towards(point, before + (turn - Math.PI) / 2, mitre)];
  });
}
