extends RefCounted
## A chunk in Godot's axes, which are the map's. Field numbers are those of chunk.proto.

const Fields := preload("fields.gd")
const Geometry := preload("geometry.gd")

## Its x and z, with its lod as y.
var key: Vector3i
## In hex.
var content_hash: String
var geometry: Geometry
## The geometry itself, if the chunk has no collision part.
var collision: Geometry
## sRGB red, green and blue for each face.
var colors: PackedByteArray
## Each has an id as text, a type, a transform within the chunk, and the radius that it blocks.
var instances: Array[Dictionary] = []
var damaged: bool = true


## [param bytes] are what /v1/chunk gives.
func _init(bytes: PackedByteArray, header: Dictionary) -> void:
	var message := Fields.new(bytes)
	if message.damaged or message.bytes(2).size() != 8:
		return
	var coord := Fields.new(message.bytes(1))
	key = Vector3i(coord.signed(1), message.number(13), coord.signed(2))
	content_hash = String.num_uint64(message.bytes(2).decode_u64(0), 16).lpad(16, "0")
	var unit: float = header.unit * (1 << key.y)
	var step := Vector3(unit, header.height_unit, unit)
	geometry = Geometry.new(message, 6, step)
	collision = geometry if message.bytes(14).is_empty() else Geometry.new(Fields.new(message.bytes(14)), 3, step)
	colors = message.bytes(9)
	var colored: bool = colors.is_empty() or colors.size() == geometry.corners.size()
	var placed: bool = _read_instances(Fields.new(message.bytes(10)), header.object_types)
	damaged = geometry.damaged or collision.damaged or not colored or not placed


## A flat-shaded mesh of clockwise [param corners]. Its colours are sRGB, three bytes to a face.
static func shade_flat(corners: PackedVector3Array, srgb: PackedByteArray) -> ArrayMesh:
	var normals: PackedVector3Array = []
	var tints: PackedColorArray = []
	for at: int in range(0, corners.size(), 3):
		var normal: Vector3 = Plane(corners[at], corners[at + 1], corners[at + 2]).normal
		var tint: Color = Color.WHITE if srgb.is_empty() else Color.from_rgba8(srgb[at], srgb[at + 1], srgb[at + 2])
		for _corner: int in 3:
			normals.append(normal)
			tints.append(tint)
	var arrays: Array = []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = corners
	arrays[Mesh.ARRAY_NORMAL] = normals
	arrays[Mesh.ARRAY_COLOR] = tints
	var mesh := ArrayMesh.new()
	if not corners.is_empty():
		mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	return mesh


func make_mesh() -> ArrayMesh:
	return shade_flat(geometry.corners, colors)


func make_shape() -> ConcavePolygonShape3D:
	var shape := ConcavePolygonShape3D.new()
	shape.set_faces(collision.corners)
	return shape


func _read_instances(message: Fields, names: Array) -> bool:
	var types: PackedInt32Array = message.varints(2)
	var sizes: Dictionary[int, int] = {1: 8, 3: 12, 4: 4, 5: 4, 6: 4}
	for field: int in sizes:
		if message.bytes(field).size() != sizes[field] * types.size():
			return false
	for i: int in types.size():
		if types[i] < 0 or types[i] >= names.size():
			return false
		var at: PackedFloat32Array = message.bytes(3).slice(12 * i, 12 * i + 12).to_float32_array()
		var turn := Basis(Vector3.UP, message.bytes(4).decode_float(4 * i))
		instances.append({
			"id": String.num_uint64(message.bytes(1).decode_u64(8 * i)),
			"type": names[types[i]],
			"transform": Transform3D(turn * message.bytes(5).decode_float(4 * i), Vector3(at[0], at[1], at[2])),
			"radius": message.bytes(6).decode_float(4 * i),
		})
	return true
