extends "client.gd"
## Keeps the chunks of one map around a point, with the game's edits in them. It makes no nodes.
##
## Positions are the map's. A step that fails gives an "error", and has changed nothing. Otherwise it
## gives the chunks that were "removed" and "added". Only one step may run at a time.

const Chunk := preload("chunk.gd")
const EditList := preload("edit_list.gd")
const Rings := preload("rings.gd")

## In chunks, as for ExploreWorld.
const MOST_RADIUS: int = 16
const MOST_FAR_RADIUS: int = 1024
const MOST_BODY_BYTES: int = 512 << 10
const SURFACES: Array[String] = ["", "river", "lake", "road", "crossing", "pad", "", ""]

## As /v1/header gives it.
var header: Dictionary = {}
var chunks: Dictionary[Vector3i, Chunk] = {}
var edits := EditList.new()

var _map: String
var _recipe: Dictionary
var _rings := Rings.new()


func open(map_seed: String, preset: String, recipe: Dictionary) -> Dictionary:
	_map = "seed=%s&preset=%s" % [map_seed.uri_encode(), preset.uri_encode()]
	_recipe = recipe
	var answer: Dictionary = await query("header")
	header = answer.get("json", {})
	return answer


## Asks "surface", "places" or "features" about this map, without the edits.
func query(route: String, parameters: String = "") -> Dictionary:
	return await request_json("%s?%s&%s" % [route, _map, parameters], _recipe)


## Its "json" is a match's spawn, or else free ground near the middle of the unedited map.
func find_start(spawn: int) -> Dictionary:
	var spawns: Array = header.get("match", {}).get("spawns", [])
	if spawn < spawns.size():
		return {"error": "", "json": spawns[spawn].position}
	for count: float in [0.125, 1.0, 4.0]:
		var half: float = count * header.chunk_size
		var answer: Dictionary = await query("places", "area=%f,%f:%f,%f&count=1" % [-half, -half, half, half])
		if answer.error or answer.json.places:
			return answer if answer.error else {"error": "", "json": answer.json.places[0].position}
	return {"error": "", "json": {"x": 0.0, "y": 0.0, "z": 0.0}}


## Fetches the nearest few chunks that are missing, and drops those that are no longer needed.
func update(x: float, z: float, radius: float, far_radius: float) -> Dictionary:
	var size: float = header.chunk_size
	if not (radius >= 0 and radius <= MOST_RADIUS * size and far_radius >= 0 and far_radius <= MOST_FAR_RADIUS * size):
		return {"error": "radius must be 0 to %s, and far_radius 0 to %s." % [MOST_RADIUS * size, MOST_FAR_RADIUS * size]}
	if not absf(x) + absf(z) < 1e9 * size:
		return {"error": "The player is at %s, %s." % [x, z]}
	var near: float = (radius + header.overhang) / size
	var wanted: Array[Vector3i] = _rings.lay(x / size, z / size, near, maxf(near, far_radius / size), Rings.read_rect(header.bounds), chunks)
	var missing: Array = wanted.filter(func(key: Vector3i) -> bool: return key not in chunks)
	var step: Dictionary = await _fetch(missing.slice(0, PARALLEL_REQUESTS), edits)
	if step.error:
		return step
	# A chunk stays until all that take its place are there, so the ground has no hole.
	var gaps: Array = missing.slice(PARALLEL_REQUESTS).map(Rings.covered)
	for key: Vector3i in chunks:
		if key not in wanted and not gaps.any(func(gap: Rect2i) -> bool: return gap.intersects(Rings.covered(key))):
			step.removed.append(chunks[key])
	return _swap(step)


## Changes the edits, and fetches the chunks that they change. It also gives the "ids" of those added.
func edit(add: Array, withdraw: Array) -> Dictionary:
	var list := EditList.new()
	var error: String = await list.change(edits, add, withdraw, _find_reaches)
	if not error:
		error = list.check_fits(MOST_BODY_BYTES - JSON.stringify(_recipe, "", false, true).length() - 16)
	var step: Dictionary = {"error": error} if error else await _fetch(chunks.keys().filter(list.change_reaches), list)
	if step.error:
		return step
	edits = list
	step.added = step.added.filter(func(chunk: Chunk) -> bool: return chunk.content_hash != chunks[chunk.key].content_hash)
	step.removed = step.added.map(func(chunk: Chunk) -> Chunk: return chunks[chunk.key])
	step.ids = list.added_ids
	return _swap(step)


## The face that a ray straight down meets first. It is empty where no ordinary chunk is held.
func ground_at(x: float, z: float) -> Dictionary:
	var size: float = header.get("chunk_size", 1.0)
	var reach: float = header.get("overhang", 0.0)
	var height: float = -INF
	var bits: int = 0
	# Near its border, the face over a point may belong to a neighbouring chunk.
	for j: int in range(floori((z - reach) / size), floori((z + reach) / size) + 1):
		for i: int in range(floori((x - reach) / size), floori((x + reach) / size) + 1):
			var chunk: Chunk = chunks.get(Vector3i(i, 0, j))
			var top: Vector2 = chunk.geometry.top_at(x - i * size, z - j * size) if chunk else Vector2(-INF, 0)
			if top.x > height:
				height = top.x
				bits = chunk.geometry.face_bits(int(top.y))
	if height == -INF:
		return {}
	return {
		"height": height,
		"level": bits & 31,
		"biome": header.levels[bits & 31].biome,
		"theme": header.themes[(bits >> 8) & 15],
		"ramp": (bits >> 5) & 3 == 2,
		"walkable": bits & 128 != 0,
		"water": bits & 4096 != 0,
		"surface": SURFACES[bits >> 13],
	}


func _body_with(some: Array) -> Dictionary:
	return _recipe.merged({"edits": some}) if some else _recipe


func _find_reaches(some: Array) -> Dictionary:
	return await request_json("reach?" + _map, _body_with(some))


func _fetch(keys: Array, list: EditList) -> Dictionary:
	var added: Array = []
	for first: int in range(0, keys.size(), PARALLEL_REQUESTS):
		var requests: Array[Array] = []
		for key: Vector3i in keys.slice(first, first + PARALLEL_REQUESTS):
			var parts: String = "lod=%d" % key.y if key.y > 0 else "collision=true"
			requests.append(["chunk?%s&at=%d,%d&%s" % [_map, key.x, key.z, parts], _body_with(list.showing(key))])
		for answer: Dictionary in await request_all(requests):
			if answer.error:
				return answer
			# Scripts are slow, so each chunk gets a frame of its own.
			await Engine.get_main_loop().process_frame
			added.append(Chunk.new(answer.bytes, header))
			if added[-1].damaged:
				return {"error": "A chunk is damaged, or cut short."}
	return {"error": "", "removed": [], "added": added}


func _swap(step: Dictionary) -> Dictionary:
	for chunk: Chunk in step.removed:
		chunks.erase(chunk.key)
	for chunk: Chunk in step.added:
		chunks[chunk.key] = chunk
	return step
