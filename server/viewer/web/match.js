// Spawns, resources, ramps, routes, chokes and expansions on the map,
// and the fairness report as a table.
import {
  BoxGeometry,
  ConeGeometry,
  Group,
  Mesh,
  MeshBasicMaterial,
  OctahedronGeometry,
  RingGeometry,
  Vector3,
} from "three";
import { CSS2DObject } from "three/addons/renderers/CSS2DRenderer.js";
import { element, title } from "./dom.js";

/** @import {BufferGeometry} from "three" */
/** @import {Match, Spawn, Vector} from "terrace-client" */

// The minimap gives teams the same colours.
// prettier-ignore
const TEAM_COLORS = [
  "#e03131", "#1c64d9", "#8e3fd1", "#e8730c", "#0b8f8f", "#d6338c", "#2b8a3e", "#495057",
  "#8c5a2b", "#0b3d91", "#9a8700", "#800f2f", "#5f3dc4", "#1098d6", "#5c7a0a", "#111111",
];
const TEAM_PAINTS = TEAM_COLORS.map((color) => new MeshBasicMaterial({ color }));
const CONTESTED_PAINT = new MeshBasicMaterial({ color: "#ffffff" });
const RAMP_PAINT = new MeshBasicMaterial({ color: "#ff8a1e" });
const ROUTE_PAINT = new MeshBasicMaterial({ color: "#ffffff", transparent: true, opacity: 0.8 });
const CHOKE_PAINT = new MeshBasicMaterial({ color: "#f0263c" });
const BAR = new BoxGeometry(1, 0.2, 1);
const RING = new RingGeometry(0.86, 1, 48).rotateX(-Math.PI / 2);
const ARROW = new ConeGeometry(0.5, 1.4, 4).rotateX(Math.PI / 2).scale(1, 0.3, 1);
const GEM = new OctahedronGeometry(1).scale(0.6, 1, 0.6);

/**
 * @param {Spawn} spawn
 * @returns {HTMLElement}
 */
function badge({ player, team }) {
  const made = element("span", { className: "badge", title: `Team ${team}` }, String(player));
  made.style.background = TEAM_COLORS[team];
  return made;
}

export class Markers {
  group = new Group();

  /**
   * @param {Match | undefined} match
   * @param {number} spacing Between the map's points.
   */
  show(match, spacing) {
    this.group.clear();
    if (!match) return;
    /** @type {(shape: BufferGeometry, paint: MeshBasicMaterial, at: Vector, lift: number, size: number) => Mesh} */
    const mark = (shape, paint, { x, y, z }, lift, size) => {
      const mesh = new Mesh(shape, paint);
      mesh.position.set(x, y + lift, z);
      mesh.scale.setScalar(size);
      this.group.add(mesh);
      return mesh;
    };
    for (const spawn of match.spawns) {
      const paint = TEAM_PAINTS[spawn.team];
      const ring = mark(RING, paint, spawn.position, 0.2 * spacing, spawn.radius);
      const ahead = new Vector3(Math.sin(spawn.facing), 0, Math.cos(spawn.facing));
      ahead.multiplyScalar(1.15 * spawn.radius).add(spawn.position);
      mark(ARROW, paint, ahead, 0.3 * spacing, 0.5 * spawn.radius).rotation.y = spawn.facing;
      const label = new CSS2DObject(badge(spawn));
      label.position.copy(ring.position);
      this.group.add(label);
    }
    /** @type {(paint: MeshBasicMaterial, from: Vector, to: Vector, width: number) => void} */
    const bar = (paint, from, to, width) => {
      const along = new Vector3().subVectors(to, from);
      const mesh = mark(BAR, paint, new Vector3().lerpVectors(from, to, 0.5), 0.5 * spacing, width);
      mesh.scale.z = along.length();
      mesh.lookAt(along.add(mesh.getWorldPosition(new Vector3())));
    };
    for (const { points } of match.routes) {
      for (let i = 1; i < points.length; i++) bar(ROUTE_PAINT, points[i - 1], points[i], 0.45 * spacing);
    }
    for (const { left, right } of match.chokes) bar(CHOKE_PAINT, left, right, 0.9 * spacing);
    for (const { owner, position, radius } of match.expansions) {
      mark(RING, TEAM_PAINTS[match.spawns[owner].team], position, 0.2 * spacing, radius);
    }
    for (const { owner, position } of match.resources) {
      const paint = owner === undefined ? CONTESTED_PAINT : TEAM_PAINTS[match.spawns[owner].team];
      mark(GEM, paint, position, 2.5 * spacing, spacing);
    }
    for (const { foot, top } of match.ramps) {
      const middle = new Vector3().lerpVectors(foot, top, 0.5).setY(top.y);
      mark(ARROW, RAMP_PAINT, middle, 0.2 * spacing, 1.3 * spacing).rotation.y = Math.atan2(
        top.x - foot.x,
        top.z - foot.z,
      );
    }
  }
}

/**
 * @param {Match} match
 * @returns {HTMLTableElement}
 */
export function fairnessTable({ spawns, spreads, terrainSpreads, style }) {
  /** @type {(value: number) => string} */
  const whole = (value) => Math.round(value).toLocaleString("en");
  /** @type {[string, string, (spawn: Spawn) => string][]} */
  const columns = [
    ["Rival", "rival_distance", (spawn) => `${whole(spawn.rivalDistance)} m`],
    ["Centre", "center_distance", (spawn) => `${whole(spawn.centerDistance)} m`],
    ["Reachable", "reachable_area", (spawn) => `${whole(spawn.reachableArea)} m²`],
    ["Room", "building_room", (spawn) => `${whole(spawn.buildingRoom)} m²`],
    ["Detour", "detour", (spawn) => spawn.detour.toFixed(2)],
  ];
  if (style) {
    columns.push(
      ["Expansion", "expansion_distance", (spawn) => `${whole(spawn.expansionDistance)} m`],
      ["Routes", "", (spawn) => String(spawn.routeCount)],
      ["Choke", "", (spawn) => `${spawn.chokeWidth.toFixed(1)} m`],
    );
  }
  spawns[0]?.resources.forEach(({ type }, i) => {
    columns.push([
      title(type),
      `${type}.mean_distance`,
      ({ resources }) => `${resources[i].count} at ${resources[i].meanDistance.toFixed(1)} m`,
    ]);
  });
  /** @type {(heading: Node | string, cells: string[], tag?: "td" | "th") => HTMLElement} */
  const row = (heading, cells, tag = "td") =>
    element("tr", {}, element("th", {}, heading), ...cells.map((cell) => element(tag, {}, cell)));
  const spreadCells = columns.map(([, measure]) => {
    const found = [...spreads, ...terrainSpreads].find((spread) => spread.measure === measure);
    return found ? `${(100 * found.spread).toFixed(1)}%` : "";
  });
  return element(
    "table",
    {},
    element("caption", {}, `${style ? `${title(style)}: fairness` : "Fairness"}, by walking distance`),
    element(
      "thead",
      {},
      row(
        "Player",
        columns.map(([name]) => name),
        "th",
      ),
    ),
    element(
      "tbody",
      {},
      ...spawns.map((spawn) =>
        row(
          badge(spawn),
          columns.map(([, , cell]) => cell(spawn)),
        ),
      ),
    ),
    element("tfoot", {}, row("Spread", spreadCells)),
  );
}
