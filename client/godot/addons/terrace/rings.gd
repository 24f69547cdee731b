extends RefCounted
## Chooses the chunks around a player, as the leaves of a quadtree.
##
## A chunk is split if the player is within a distance that grows by the chunk's diagonal from each
## lod to the next, so neighbours differ by at most one lod. Lengths count in ordinary chunks.

const MOST_LOD: int = 8
## A player who goes back and forth by less than this fetches nothing twice.
const SLACK: float = 0.5

var _split: Dictionary[Vector3i, bool] = {}


## The ordinary chunks that a chunk covers.
static func covered(key: Vector3i) -> Rect2i:
	return Rect2i(Vector2i(key.x, key.z) * (1 << key.y), Vector2i.ONE * (1 << key.y))


## From JSON with the corners "min" and "max", both included.
static func read_rect(json: Dictionary) -> Rect2i:
	var least := Vector2i(json.min.x, json.min.z)
	return Rect2i(least, Vector2i(json.max.x, json.max.z) - least + Vector2i.ONE)


## The nearest come first. [param far] is at least the radius, and [param held] has keys of chunks.
func lay(x: float, z: float, radius: float, far: float, bounds: Rect2i, held: Dictionary) -> Array[Vector3i]:
	var was_split: Dictionary[Vector3i, bool] = _split
	_split = {}
	var open: Array[Vector3i] = []
	for j: int in range(floori(z - far - SLACK) >> MOST_LOD, (floori(z + far + SLACK) >> MOST_LOD) + 1):
		for i: int in range(floori(x - far - SLACK) >> MOST_LOD, (floori(x + far + SLACK) >> MOST_LOD) + 1):
			open.append(Vector3i(i, MOST_LOD, j))
	var gaps: Dictionary[Vector3i, float] = {}
	while open:
		var key: Vector3i = open.pop_back()
		var area: Rect2i = covered(key)
		var dx: float = maxf(0, maxf(area.position.x - x, x - area.end.x))
		var dz: float = maxf(0, maxf(area.position.y - z, z - area.end.y))
		var gap: float = sqrt(dx * dx + dz * dz)
		if gap > far + SLACK or not area.intersects(bounds):
			continue
		if key.y > 0 and gap <= radius + sqrt(2) * ((1 << key.y) - 2) + (SLACK if key in was_split else 0.0):
			_split[key] = true
			for k: int in 4:
				open.append(Vector3i(2 * key.x + (k & 1), key.y - 1, 2 * key.z + (k >> 1)))
		elif gap <= far or key in held:
			gaps[key] = gap
	var keys: Array[Vector3i] = gaps.keys()
	keys.sort_custom(func(a: Vector3i, b: Vector3i) -> bool: return gaps[a] < gaps[b])
	return keys
