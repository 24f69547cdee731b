// The facts that hold for a whole map. header.proto says what each field means.

/**
 * @typedef {{x: number, y: number, z: number}} Vector
 * @typedef {{x: number, z: number}} Coord
 * @typedef {{min: Coord, max: Coord}} Rect Inclusive of both corners.
 * @typedef {{biome: string, height: number, water: boolean}} Level
 * @typedef {{type: string, count: number, nearestDistance: number, meanDistance: number}} Access
 * @typedef {{player: number, team: number, position: Vector, facing: number, radius: number,
 *   rivalDistance: number, centerDistance: number, reachableArea: number, resources: Access[],
 *   buildingRoom: number, detour: number, expansionDistance: number, routeCount: number,
 *   chokeWidth: number}} Spawn
 * @typedef {{id: string, type: string, position: Vector, radius: number, owner?: number,
 *   distance: number}} Resource
 * @typedef {{measure: string, min: number, max: number, spread: number}} Spread
 * @typedef {{owner: number, position: Vector, radius: number, distance: number,
 *   resources: Resource[]}} Expansion
 * @typedef {{fromPlayer: number, toPlayer: number, points: Vector[], length: number,
 *   width: number}} Route
 * @typedef {{spawns: Spawn[], resources: Resource[], spreads: Spread[], terrainSpreads: Spread[],
 *   ramps: {foot: Vector, top: Vector, width: number}[], style: string, coloring: string,
 *   expansions: Expansion[], routes: Route[],
 *   chokes: {left: Vector, right: Vector, width: number}[]}} Match
 * @typedef {{mapId: string, seed: string, recipe: Record<string, any>, chunkSize: number,
 *   unit: number, heightUnit: number, overhang: number, bounds: Rect, halfWidth: number,
 *   halfDepth: number, levels: Level[], themes: string[], objectTypes: string[], match?: Match,
 *   warnings: string[]}} Header
 */

/**
 * @param {Rect} rect Ordinary chunks.
 * @param {number} lod
 * @returns {Rect} The chunks of that `lod` that cover them.
 */
export function atLod({ min, max }, lod) {
  return { min: { x: min.x >> lod, z: min.z >> lod }, max: { x: max.x >> lod, z: max.z >> lod } };
}
