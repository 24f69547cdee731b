class_name TerraceWorld
extends Node3D
## Streams a Terrace world around a player. Set a server and a seed, and press play.
##
## Positions are in this node's space, which is the map's until the origin moves. Edits, queries and
## the header use the map's: see [method to_map]. Do not turn or scale the node.

## The header is there, and no chunk yet. Apply saved edits now.
signal opened
## Every chunk in range is in the scene.
signal caught_up
signal chunk_added(node: StaticBody3D, chunk: Chunk)
signal chunk_removed(node: StaticBody3D, chunk: Chunk)
## Add the offset to the position of all but the player and this node.
signal origin_moved(offset: Vector3)
## Unless the server has refused the map itself, the world tries again.
signal failed(message: String)
signal _step_ended

const Builder := preload("builder.gd")
const Chunk := preload("chunk.gd")
const Stream := preload("stream.gd")
const Walker := preload("walker.gd")

const PAUSE_AFTER_FAILURE_MSEC: int = 5000

## The address of `terraced --web`.
@export var server: String = "http://127.0.0.1:9480"
@export var token: String = ""
## A number, or any text.
@export var world_seed: String = "1"
@export var preset: String = "island"
## A recipe file to lay over the preset, in strict JSON.
@export var recipe: JSON
## While this is off, no chunk comes or goes but for edits.
@export var enabled: bool = true
## With none, the world follows the camera. A scene with no camera gets a character, a sun and a sky.
@export var player: Node3D:
	set(node):
		_pause_player(false)
		player = node
		_must_land = true
## Puts the player at the start, and pauses it whenever its ground has not come yet.
@export var place_player: bool = true
## Which of a match's spawns that start is.
@export_range(0, 15) var spawn: int = 0
## Within this, the player gets ordinary chunks with colliders and objects.
@export_range(0, 2048, 1, "or_greater", "suffix:m") var radius: float = 160
## From there to this, it gets far ones.
@export_range(0, 20000, 1, "or_greater", "suffix:m") var far_radius: float = 2000
## By object type; "oak" also stands for "oak_2". Other types get the built-in models.
@export var object_scenes: Dictionary[String, PackedScene] = {}
## It must take vertex colours as sRGB. With none, a plain one is used.
@export var material: Material
@export_flags_3d_physics var collision_layer: int = 1
## The origin moves once the player is this far from it. 0 keeps it where it is.
@export_range(0, 10000, 1, "or_greater", "suffix:m") var origin_distance: float = 4096

## Has the header, the chunks and the queries, in the map's positions.
var stream := Stream.new()
## The point of the map that is this node's origin. Unlike a Vector3's, these numbers have 64 bits.
var origin_x: float = 0
var origin_z: float = 0

var _builder := Builder.new()
var _nodes: Dictionary[Vector3i, StaticBody3D] = {}
## Nodes that wait for the rest of their step.
var _built: Dictionary[Chunk, StaticBody3D] = {}
var _is_open: bool = false
var _refusal: String = ""
var _busy: bool = false
var _waiting_edits: int = 0
var _idle_until_msec: int = 0
## The player's x and z on the map, and the radii, for which nothing is missing.
var _settled: Array = []
var _start: Dictionary = {}
var _paused_mode: int = -1
var _must_land: bool = false


func _init() -> void:
	add_child(stream)
	# Unlike _process, this goes on while the tree is paused, as behind a loading screen.
	tree_entered.connect(func() -> void: get_tree().process_frame.connect(_follow))
	tree_exiting.connect(func() -> void: get_tree().process_frame.disconnect(_follow))
	tree_exiting.connect(_pause_player.bind(false))


func _ready() -> void:
	stream.server = server
	stream.token = token
	_open.call_deferred()


func _notification(what: int) -> void:
	if what == NOTIFICATION_PREDELETE:
		for node: StaticBody3D in _built.values():
			node.free()


func _has_player() -> bool:
	return is_instance_valid(player) and player.is_inside_tree() and is_inside_tree()


func _follow() -> void:
	if not _is_open or not enabled:
		return
	var followed: Node3D = player if _has_player() else get_viewport().get_camera_3d()
	var at: Vector3 = to_local(followed.global_position) if followed else Vector3.ZERO
	if followed == player and followed:
		_pause_player(place_player and _lacks_ground(at))
		if origin_distance > 0 and maxf(absf(at.x), absf(at.z)) > maxf(origin_distance, stream.header.chunk_size):
			at += move_origin(to_map(at).x, to_map(at).z)
	var near: float = stream.header.chunk_size / 16
	var wish: Array = [snappedf(origin_x + at.x, near), snappedf(origin_z + at.z, near), radius, far_radius]
	if wish != _settled and not _busy and _waiting_edits == 0 and Time.get_ticks_msec() >= _idle_until_msec:
		_update(to_map(at), wish)


## Gives "x" and "z", as an edit's outline takes them.
func to_map(at: Vector3) -> Dictionary:
	return {"x": origin_x + at.x, "z": origin_z + at.z}


## Takes "x", "z" and perhaps "y", as the header and the queries give them.
func from_map(at: Dictionary) -> Vector3:
	return Vector3(at.x - origin_x, at.get("y", 0.0), at.z - origin_z)


## Gives "height", "level", "biome", "theme", "ramp", "walkable", "water" and "surface". It is empty
## where the ground has not come.
func ground_at(at: Vector3) -> Dictionary:
	return stream.ground_at(origin_x + at.x, origin_z + at.z)


## Adds and withdraws edits, and swaps in the chunks that they change, all in one frame. Gives the
## "ids" of those added, or else an "error", and has then changed nothing.
func edit(add: Array, withdraw: Array = []) -> Dictionary:
	# The caller may reuse its arrays while this waits for its turn.
	add = add.duplicate(true)
	withdraw = withdraw.duplicate()
	_waiting_edits += 1
	while (_busy or not _is_open) and not _refusal:
		await _step_ended
	_waiting_edits -= 1
	if _refusal:
		return {"error": _refusal, "ids": PackedStringArray()}
	_busy = true
	var step: Dictionary = await stream.edit(add, withdraw)
	await _finish(step)
	return {"error": step.error, "ids": step.get("ids", PackedStringArray())}


## Applies what [method save_edits] gave, as [method edit] does. It refuses the edits of another map.
func load_edits(saved: Dictionary) -> Dictionary:
	while not _is_open and not _refusal:
		await _step_ended
	if _is_open and saved.get("map_id", "") and saved.map_id.to_lower() != stream.header.map_id:
		return {"error": "The edits are for the map %s, and this is %s." % [saved.map_id, stream.header.map_id], "ids": PackedStringArray()}
	return await edit(saved.get("edits", []))


## What a file of edits holds.
func save_edits() -> Dictionary:
	return {"version": 1, "map_id": stream.header.get("map_id", ""), "edits": stream.edits.all()}


## Makes the chunk corner nearest to a point of the map the origin. Gives what was added to positions.
func move_origin(x: float, z: float) -> Vector3:
	var corner: Dictionary = {"x": snappedf(x, stream.header.chunk_size), "z": snappedf(z, stream.header.chunk_size)}
	var offset: Vector3 = -from_map(corner)
	origin_x = corner.x
	origin_z = corner.z
	for key: Vector3i in _nodes:
		_nodes[key].position = _position_of(key)
	if _has_player():
		player.global_position += offset
		player.reset_physics_interpolation()
	origin_moved.emit(offset)
	return offset


## Puts the player on the ground at a point of the map, however far away that is. Before the world
## has opened, it sets the start.
func teleport(x: float, z: float) -> void:
	_start = {"x": x, "z": z}
	if stream.header.is_empty() or not _has_player():
		return
	if origin_distance > 0 and maxf(absf(x - origin_x), absf(z - origin_z)) > origin_distance:
		move_origin(x, z)
	player.global_position = to_global(from_map({"x": x, "z": z}))
	_must_land = true
	_pause_player(place_player)


func _open() -> void:
	if not player and not get_viewport().get_camera_3d():
		player = Walker.new(self)
		add_child(player)
	_pause_player(place_player)
	if recipe and (recipe.data is not Dictionary or "edits" in recipe.data):
		return _refuse("The recipe must be fields in { }, in strict JSON, with no edits.")
	while true:
		var answer: Dictionary = await stream.open(world_seed, preset, recipe.data if recipe else {})
		if not answer.error:
			answer = await stream.request_json("models")
			_builder.catalog = answer.get("json", {})
		if not answer.error and player and place_player and not _start:
			answer = await stream.find_start(spawn)
			_start = _start if _start else answer.get("json", {})
		if not answer.error:
			break
		if answer.status not in stream.RETRIED_STATUSES:
			return _refuse(answer.error)
		_fail(answer.error)
		await Engine.get_main_loop().create_timer(PAUSE_AFTER_FAILURE_MSEC / 1000.0).timeout
	for warning: String in stream.header.warnings:
		push_warning(warning)
	_builder.material = material if material else Builder.default_material()
	_builder.scenes = object_scenes
	_builder.collision_layer = collision_layer
	_builder.model_scale = stream.header.recipe.model_scale
	if _start:
		teleport(_start.x, _start.z)
	_is_open = true
	_step_ended.emit()
	opened.emit()


func _update(at: Dictionary, wish: Array) -> void:
	_busy = true
	var step: Dictionary = await stream.update(at.x, at.z, radius, far_radius)
	var is_settled: bool = not step.error and not step.added and not step.removed
	_settled = wish if is_settled else []
	await _finish(step)
	if step.error:
		_idle_until_msec = Time.get_ticks_msec() + PAUSE_AFTER_FAILURE_MSEC
		_fail(step.error)
	elif is_settled:
		caught_up.emit()


## Builds a step's nodes, one in a frame, and then swaps them all in together.
func _finish(step: Dictionary) -> void:
	for chunk: Chunk in step.get("added", []):
		await Engine.get_main_loop().process_frame
		_built[chunk] = _builder.build(chunk)
	for chunk: Chunk in step.get("removed", []):
		chunk_removed.emit(_nodes[chunk.key], chunk)
		remove_child(_nodes[chunk.key])
		_nodes[chunk.key].queue_free()
		_nodes.erase(chunk.key)
	for chunk: Chunk in _built.keys():
		var node: StaticBody3D = _built[chunk]
		_built.erase(chunk)
		_nodes[chunk.key] = node
		node.position = _position_of(chunk.key)
		add_child(node)
		chunk_added.emit(node, chunk)
	# An edit may have raised the ground over the player's feet.
	if "ids" in step and place_player and _has_player():
		var at: Vector3 = to_local(player.global_position)
		_must_land = _must_land or ground_at(at).get("height", -INF) > at.y + 0.25
	_busy = false
	_step_ended.emit()


func _position_of(key: Vector3i) -> Vector3:
	var size: float = stream.header.chunk_size * (1 << key.y)
	return from_map({"x": key.x * size, "z": key.z * size})


## Also lands the player once there is ground. Near its border, a chunk's neighbour may own that.
func _lacks_ground(at: Vector3) -> bool:
	var bounds: Rect2i = stream.Rings.read_rect(stream.header.bounds)
	for k: int in 4:
		var corner: Dictionary = to_map(at + Vector3((k & 1) - 0.5, 0, (k >> 1) - 0.5) * stream.header.overhang)
		var key := Vector3i(floori(corner.x / stream.header.chunk_size), 0, floori(corner.z / stream.header.chunk_size))
		if key not in _nodes and bounds.has_point(Vector2i(key.x, key.z)):
			return true
	if _must_land:
		_must_land = false
		player.global_position = to_global(Vector3(at.x, ground_at(at).get("height", 0.0) + 1, at.z))
	return false


func _pause_player(paused: bool) -> void:
	if paused and _paused_mode < 0 and is_instance_valid(player):
		_paused_mode = player.process_mode
		player.process_mode = PROCESS_MODE_DISABLED
	elif not paused and _paused_mode >= 0:
		if is_instance_valid(player):
			player.process_mode = _paused_mode as ProcessMode
		_paused_mode = -1


func _refuse(message: String) -> void:
	_refusal = message
	_fail(message)
	_step_ended.emit()


func _fail(message: String) -> void:
	push_error("Terrace: " + message)
	failed.emit(message)
