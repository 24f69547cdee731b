extends RefCounted
## A chunk's triangles, or those of its collision part, in metres from the chunk's position.

const Fields := preload("fields.gd")

## Faces are sorted into square cells of this many of the map's steps, which is two point spacings.
const CELL_STEPS: int = 512

## Three for each face, clockwise as Godot wants them.
var corners: PackedVector3Array = []
var damaged: bool = false

var _faces: PackedByteArray
var _cell_size: float
var _cells: Dictionary[Vector2i, Array] = {}


## The positions, indices and faces are three fields from [param first] on.
func _init(message: Fields, first: int, step: Vector3) -> void:
	var positions: PackedByteArray = message.bytes(first)
	var indices: PackedByteArray = message.bytes(first + 1)
	_faces = message.bytes(first + 2)
	_cell_size = CELL_STEPS * step.x
	damaged = message.damaged or indices.size() != 3 * _faces.size() or indices.size() % 6 != 0
	if damaged:
		return
	var vertices: PackedVector3Array = []
	for at: int in range(0, positions.size() - 5, 6):
		var steps := Vector3(positions.decode_s16(at), positions.decode_s16(at + 2), positions.decode_s16(at + 4))
		vertices.append(steps * step)
	for at: int in range(0, indices.size(), 6):
		var a: int = indices.decode_u16(at)
		var b: int = indices.decode_u16(at + 2)
		var c: int = indices.decode_u16(at + 4)
		if maxi(a, maxi(b, c)) >= vertices.size():
			damaged = true
			return
		corners.append(vertices[a])
		corners.append(vertices[c])
		corners.append(vertices[b])


## The bits that chunk.proto describes.
func face_bits(face: int) -> int:
	return _faces.decode_u16(2 * face)


## The height of the highest face over a point, and that face. The height is -INF if there is none.
func top_at(x: float, z: float) -> Vector2:
	if _cells.is_empty():
		_sort_faces()
	var top := Vector2(-INF, 0)
	for face: int in _cells.get(Vector2i(floori(x / _cell_size), floori(z / _cell_size)), []):
		var a: Vector3 = corners[3 * face]
		var b: Vector3 = corners[3 * face + 2]
		var c: Vector3 = corners[3 * face + 1]
		# Barycentric weights, which are all positive inside a face that looks up.
		var u: float = (c.x - x) * (b.z - z) - (b.x - x) * (c.z - z)
		var v: float = (a.x - x) * (c.z - z) - (c.x - x) * (a.z - z)
		var w: float = (b.x - x) * (a.z - z) - (a.x - x) * (b.z - z)
		# Corners are rounded to floats, which must not open a gap between two chunks.
		if u + v + w > 0 and minf(u, minf(v, w)) >= -1e-5 * (u + v + w):
			var height: float = (u * a.y + v * b.y + w * c.y) / (u + v + w)
			if height > top.x:
				top = Vector2(height, face)
	return top


func _sort_faces() -> void:
	for at: int in range(0, corners.size(), 3):
		var least: Vector3 = corners[at].min(corners[at + 1]).min(corners[at + 2]) / _cell_size
		var most: Vector3 = corners[at].max(corners[at + 1]).max(corners[at + 2]) / _cell_size
		for row: int in range(floori(least.z), floori(most.z) + 1):
			for column: int in range(floori(least.x), floori(most.x) + 1):
				@warning_ignore("integer_division")
				_cells.get_or_add(Vector2i(column, row), []).append(at / 3)
