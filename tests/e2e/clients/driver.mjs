// Plays the shared worlds with the JavaScript client. See shared.mjs.
export async function drive({ World }, { server, token, stride, worlds }, decoder) {
  const xyz = ({ x, y, z }) => [x, y, z];
  const triple = (numbers, index) => [...numbers.slice(3 * index, 3 * index + 3)];
  const faces = (count, read) => Array.from({ length: Math.ceil(count / stride) }, (_, i) => read(3 * stride * i));
  const describe = (world, chunk) => {
    const [mesh, collider] = [world.mesh(chunk), world.collider(chunk)];
    return {
      position: xyz(mesh.position),
      mesh: faces(mesh.positions.length / 9, (first) => ({
        corners: [0, 1, 2].map((k) => triple(mesh.positions, first + k)),
        normal: triple(mesh.normals, first + 1),
        color: triple(mesh.colors, first + 2),
      })),
      collider: faces(collider.indices.length / 3, (first) => [0, 1, 2].map((k) => triple(collider.positions, collider.indices[first + k]))),
      instances: world.instances(chunk).map((each) => ({ ...each, position: xyz(each.position), ahead: [Math.sin(each.yaw), 0, Math.cos(each.yaw)] })),
    };
  };
  const playStep = async (world, step) => {
    const report = { changes: [] };
    const inScene = ([x, z]) => [x - world.origin.x, z - world.origin.z];
    const note = ({ removed, added }) => report.changes.push({ removed: removed.map(({ key }) => key), added: added.map(({ key }) => key) });
    if (step.origin) world.moveOrigin(...inScene(step.origin));
    if (step.move) world.moveTo(...inScene(step.move));
    if (step.add) {
      await world.edit(step).then((changes) => note(changes) && (report.ids = changes.ids), (error) => (report.error = error.message));
    }
    for (let changes; (changes = await world.update()); ) note(changes);
    const grounds = step.probes.map((at) => world.groundAt(...inScene(at)));
    return {
      ...report,
      held: Object.fromEntries([...world.chunks].map(([key, { hash }]) => [key, hash])),
      origin: [world.origin.x, world.origin.z],
      ground: grounds.map((at) => (at ? [at.height, at.level, at.walkable, at.water, at.ramp] : null)),
      described: Object.fromEntries(step.describe.filter((key) => world.chunks.has(key)).map((key) => [key, describe(world, world.chunks.get(key))])),
    };
  };
  const reports = [];
  for (const { far_radius, steps, ...options } of worlds) {
    try {
      const world = await World.open({ ...options, server, token, decoder, farRadius: far_radius, parts: { collision: true } });
      const report = { start: xyz(await world.findStart()), steps: [] };
      for (const step of steps) report.steps.push(await playStep(world, step));
      reports.push(report);
    } catch (error) {
      reports.push({ error: error.message });
    }
  }
  return reports;
}
