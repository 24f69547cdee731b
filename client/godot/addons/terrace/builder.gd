extends RefCounted
## Makes the nodes of a chunk: its ground, its collider and its objects.

const Chunk := preload("chunk.gd")

var material: Material
var scenes: Dictionary[String, PackedScene]
var collision_layer: int
## What /v1/models gives.
var catalog: Dictionary
var model_scale: float

var _models: Dictionary[String, ArrayMesh] = {}
var _trunks: Dictionary[Vector2, CylinderShape3D] = {}


## The Compatibility renderer takes all vertex colours for sRGB, and the others do with this flag.
static func default_material() -> StandardMaterial3D:
	var plain := StandardMaterial3D.new()
	plain.vertex_color_use_as_albedo = true
	plain.vertex_color_is_srgb = true
	plain.specular_mode = BaseMaterial3D.SPECULAR_DISABLED
	plain.metallic_specular = 0
	return plain


func build(chunk: Chunk) -> StaticBody3D:
	var body := StaticBody3D.new()
	body.collision_layer = collision_layer
	if chunk.geometry.corners.is_empty():
		return body
	var ground := MeshInstance3D.new()
	ground.mesh = chunk.make_mesh()
	ground.material_override = material
	body.add_child(ground)
	if chunk.key.y == 0:
		_add_shape(body, chunk.make_shape(), Vector3.ZERO)
	else:
		ground.cast_shadow = GeometryInstance3D.SHADOW_CASTING_SETTING_OFF
	var batches: Dictionary[String, Array] = {}
	for instance: Dictionary in chunk.instances:
		var scene: PackedScene = scenes.get(instance.type, scenes.get(_kind_of(instance.type)))
		if scene:
			var node: Node3D = scene.instantiate()
			node.transform = instance.transform * node.transform
			node.set_meta("terrace_id", instance.id)
			body.add_child(node)
		else:
			batches.get_or_add(instance.type, []).append(instance)
	for type: String in batches:
		_add_batch(body, _model_of(type), batches[type])
	return body


## "oak" for "oak_2".
static func _kind_of(type: String) -> String:
	return type.left(-2) if type.right(2).match("_?") and type.right(1).is_valid_int() else type


static func _add_shape(body: StaticBody3D, shape: Shape3D, at: Vector3) -> void:
	var holder: int = body.create_shape_owner(body)
	body.shape_owner_add_shape(holder, shape)
	body.shape_owner_set_transform(holder, Transform3D(Basis(), at))


func _add_batch(body: StaticBody3D, model: ArrayMesh, instances: Array) -> void:
	var batch := MultiMeshInstance3D.new()
	batch.material_override = material
	batch.multimesh = MultiMesh.new()
	batch.multimesh.transform_format = MultiMesh.TRANSFORM_3D
	batch.multimesh.mesh = model
	# Without colours of their own, the Compatibility renderer draws instances black.
	batch.multimesh.use_colors = true
	batch.multimesh.instance_count = instances.size()
	for i: int in instances.size():
		var place: Transform3D = instances[i].transform
		batch.multimesh.set_instance_transform(i, place)
		batch.multimesh.set_instance_color(i, Color.WHITE)
		if instances[i].radius > 0:
			var size: Vector2 = Vector2(instances[i].radius, model.get_aabb().end.y * place.basis.y.y).snappedf(0.05).maxf(0.05)
			if size not in _trunks:
				_trunks[size] = CylinderShape3D.new()
				_trunks[size].radius = size.x
				_trunks[size].height = size.y
			_add_shape(body, _trunks[size], place.origin + Vector3.UP * size.y / 2)
	body.add_child(batch)


## Variants past the third repeat the first three, and other names get a post.
func _model_of(type: String) -> ArrayMesh:
	if type not in _models:
		var kind: String = _kind_of(type)
		var known: String = type if kind == type else kind + ["_3", "", "_2"][type.right(1).to_int() % 3]
		var model: Dictionary = catalog.models.get(known, catalog.stand_in)
		var corners: PackedVector3Array = []
		var colors: PackedByteArray = []
		for first: int in range(0, model.indices.size(), 3):
			for k: int in [0, 2, 1]:
				var at: int = 3 * int(model.indices[first + k])
				corners.append(Vector3(model.positions[at], model.positions[at + 1], model.positions[at + 2]) * model_scale)
			var color: int = model.colors[int(model.indices[first])]
			colors.append_array([color >> 16, (color >> 8) & 255, color & 255])
		_models[type] = Chunk.shade_flat(corners, colors)
	return _models[type]
