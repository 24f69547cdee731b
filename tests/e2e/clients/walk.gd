extends Node3D
# Walks the add-on's own character, and then shows the ground from above in even white light.

const World = preload("res://addons/terrace/terrace_world.gd")

var task = JSON.parse_string(FileAccess.get_file_as_string("res://task.json"))
var world = World.new()


func _ready():
	RenderingServer.render_loop_enabled = false
	world.server = task.server
	world.recipe = JSON.new()
	world.recipe.data = task.recipe
	world.radius = 40
	world.far_radius = 0
	world.origin_distance = 130
	world.object_scenes["statue"] = PackedScene.new()
	world.object_scenes["statue"].pack(Marker3D.new())
	add_child(world)
	await world.caught_up
	var report = {"statues": []}
	for node in world.find_children("*", "Marker3D", true, false):
		report.statues.append([node.global_position.x, node.global_position.z, node.get_meta("terrace_id")])
	for walk in task.walks:
		report[walk] = await walk_east(task.walks[walk])
	var at = world.to_map(world.player.position)
	var dug = await world.edit([{"shape": {"disc": {"x": at.x, "z": at.z, "radius": 4}, "raise": 2}}])
	await rest()
	report.lifted = where()
	var saved = world.save_edits()
	# Neither a pause nor a move within the tree may hold up a request.
	get_tree().paused = true
	get_tree().process_frame.connect(func(): remove_child(world); add_child(world), CONNECT_ONE_SHOT)
	await world.edit([], dug.ids)
	report.loaded = await world.load_edits(saved)
	report.foreign = await world.load_edits({"map_id": "00", "edits": []})
	await world.edit([], report.loaded.ids)
	get_tree().paused = false
	print("walked ", JSON.stringify(report))
	await show_from_above()


func where():
	var at = world.to_map(world.player.position)
	return {"x": at.x, "y": world.player.position.y, "z": at.z, "on_floor": world.player.is_on_floor(), "origin": world.origin_x}


func rest():
	var calm = 0
	while calm < 10:
		await get_tree().physics_frame
		calm = calm + 1 if world.player.can_process() and world.player.is_on_floor() else 0


# From x and z, for a number of physics frames.
func walk_east(walk):
	world.teleport(walk[0], walk[1])
	await rest()
	var trace = {"from": where(), "on_ramp": false}
	var key = InputEventKey.new()
	key.physical_keycode = KEY_D
	key.pressed = true
	Input.parse_input_event(key)
	var frames = 0
	while frames < walk[2]:
		await get_tree().physics_frame
		frames += 1 if world.player.can_process() else 0
		trace.on_ramp = trace.on_ramp or world.ground_at(world.player.position).get("ramp", false)
	key = key.duplicate()
	key.pressed = false
	Input.parse_input_event(key)
	await rest()
	trace.to = where()
	return trace


func show_from_above():
	world.teleport(task.view[0], task.view[1])
	await world.caught_up
	world.player.hide()
	var camera = Camera3D.new()
	camera.set_orthogonal(task.view[2], 1, 200)
	camera.position = world.from_map({"x": task.view[0], "y": 100, "z": task.view[1]})
	camera.rotation.x = -PI / 2
	camera.environment = Environment.new()
	camera.environment.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	camera.environment.ambient_light_color = Color.WHITE
	camera.environment.reflected_light_source = Environment.REFLECTION_SOURCE_DISABLED
	add_child(camera)
	camera.make_current()
	RenderingServer.render_loop_enabled = true
	for frame in 3:
		await RenderingServer.frame_post_draw
	print("drawn true")
