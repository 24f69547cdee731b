extends Node3D
# Plays the shared worlds with the add-on's node, and reports on the nodes that it makes. See shared.mjs.

const World = preload("res://addons/terrace/terrace_world.gd")

var task = JSON.parse_string(FileAccess.get_file_as_string("res://task.json"))
var changes = []
var last_frame = -1
var nodes = {}


func _ready():
	RenderingServer.render_loop_enabled = false
	var reports = []
	for given in task.worlds:
		reports.append(await play(given))
	print("reports ", JSON.stringify(reports, "", false, true))


func name_of(key):
	return "%d,%d" % [key.x, key.z] + (" at lod %d" % key.y if key.y else "")


func xyz(v):
	return [v[0], v[1], v[2]]


# What happens within one frame is one change.
func note(node, chunk, list):
	if last_frame != Engine.get_process_frames():
		last_frame = Engine.get_process_frames()
		changes.append({"removed": [], "added": []})
	changes[-1][list].append(name_of(chunk.key))
	nodes[name_of(chunk.key)] = node


func play(given):
	var world = World.new()
	world.server = task.server
	world.token = task.token
	world.world_seed = given.seed
	world.preset = given.preset
	world.recipe = JSON.new()
	world.recipe.data = given.recipe
	world.radius = given.radius
	world.far_radius = given.far_radius
	world.origin_distance = 0
	world.place_player = false
	world.player = Node3D.new()
	world.add_child(world.player)
	world.chunk_added.connect(note.bind("added"))
	world.chunk_removed.connect(note.bind("removed"))
	add_child(world)
	world.enabled = false
	var report = {"error": (await world.edit([])).error}
	if not report.error:
		report = {"start": xyz(world.from_map((await world.stream.find_start(0)).json)), "steps": []}
		for step in given.steps:
			report.steps.append(await play_step(world, step))
	world.queue_free()
	return report


func play_step(world, step):
	var report = {"held": {}, "ground": [], "described": {}}
	changes = []
	last_frame = -1
	if "origin" in step:
		world.move_origin(step.origin[0], step.origin[1])
	if "move" in step:
		world.player.position = world.from_map({"x": step.move[0], "z": step.move[1]})
		world.enabled = true
		await world.caught_up
	else:
		var result = await world.edit(step.add, step.get("withdraw", []))
		report.merge({"error": result.error} if result.error else {"ids": result.ids})
	for chunk in world.stream.chunks.values():
		report.held[name_of(chunk.key)] = chunk.content_hash
		if name_of(chunk.key) in step.describe:
			report.described[name_of(chunk.key)] = describe(nodes[name_of(chunk.key)], chunk)
	for at in step.probes:
		var g = world.ground_at(world.from_map({"x": at[0], "z": at[1]}))
		report.ground.append([g.height, g.level, g.walkable, g.water, g.ramp] if g else null)
	report.origin = [world.origin_x, world.origin_z]
	report.changes = changes
	return report


func describe(node, chunk):
	var found = {"position": xyz(node.position), "mesh": [], "collider": [], "instances": []}
	var arrays = node.get_child(0).mesh.surface_get_arrays(0)
	for first in range(0, arrays[Mesh.ARRAY_VERTEX].size(), 3 * int(task.stride)):
		found.mesh.append({
			"corners": Array(arrays[Mesh.ARRAY_VERTEX].slice(first, first + 3)).map(xyz),
			"normal": xyz(arrays[Mesh.ARRAY_NORMAL][first + 1]),
			"color": xyz(arrays[Mesh.ARRAY_COLOR][first + 2]),
		})
	var corners = (chunk.make_shape() if chunk.key.y else node.shape_owner_get_shape(0, 0)).get_faces()
	for first in range(0, corners.size(), 3 * int(task.stride)):
		found.collider.append(Array(corners.slice(first, first + 3)).map(xyz))
	for each in chunk.instances:
		var place = node.transform * each.transform
		found.instances.append({
			"id": each.id,
			"type": each.type,
			"position": xyz(place.origin),
			"ahead": xyz(place.basis.z.normalized()),
			"scale": place.basis.y.y,
			"radius": each.radius,
		})
	return found
