extends CharacterBody3D
## The character of a scene that has none yet, with its camera, a sun and a sky.
##
## W, A, S and D walk, Shift runs and Space jumps. Drag to look around.

## In metres, and seconds.
const WALKING: float = 6
const RUNNING: float = 15
const JUMP: float = 7
const GRAVITY: float = 20
const SKY := Color("#cfe3f3")

var arm := SpringArm3D.new()

var _world: Node3D


func _init(world: Node3D) -> void:
	_world = world
	collision_mask = world.collision_layer
	floor_max_angle = deg_to_rad(55)
	floor_snap_length = 0.4
	var collider := CollisionShape3D.new()
	collider.shape = CapsuleShape3D.new()
	collider.position.y = 1
	var body := MeshInstance3D.new()
	body.mesh = CapsuleMesh.new()
	body.material_override = StandardMaterial3D.new()
	body.material_override.albedo_color = Color("#e8453c")
	collider.add_child(body)
	add_child(collider)

	var camera := Camera3D.new()
	camera.fov = 55
	camera.near = 0.3
	camera.far = 2 * maxf(world.far_radius, world.radius + 256)
	camera.environment = _make_sky(maxf(world.far_radius, world.radius))
	arm.add_child(camera)
	arm.position.y = 2
	arm.rotation.x = -0.3
	arm.spring_length = 9
	arm.margin = 0.4
	arm.collision_mask = collision_mask
	arm.add_excluded_object(get_rid())
	add_child(arm)

	var sun := DirectionalLight3D.new()
	sun.rotation = Vector3(-0.8, -0.5, 0)
	sun.light_color = Color("#fff3dc")
	# The Compatibility renderer adds a light with shadows to colours that are sRGB already.
	sun.light_energy = 0.16 if RenderingServer.get_current_rendering_method() == "gl_compatibility" else 0.8
	sun.shadow_enabled = true
	add_child(sun)


func _physics_process(delta: float) -> void:
	var way := Vector3(_held(KEY_D) - _held(KEY_A), 0, _held(KEY_S) - _held(KEY_W))
	way = way.normalized().rotated(Vector3.UP, arm.rotation.y)
	if _is_water(position + way) and not _is_water(position):
		way = Vector3.ZERO
	var rise: float = JUMP * _held(KEY_SPACE) if is_on_floor() else velocity.y - GRAVITY * delta
	velocity = way * (RUNNING if _held(KEY_SHIFT) else WALKING) + Vector3.UP * rise
	move_and_slide()


func _unhandled_input(event: InputEvent) -> void:
	if event is InputEventMouseMotion and event.button_mask:
		arm.rotation.y -= 0.005 * event.relative.x
		arm.rotation.x = clampf(arm.rotation.x - 0.005 * event.relative.y, -1.4, 0.3)


static func _make_sky(horizon: float) -> Environment:
	var sky := Environment.new()
	sky.background_mode = Environment.BG_COLOR
	sky.background_color = SKY
	sky.ambient_light_source = Environment.AMBIENT_SOURCE_COLOR
	sky.ambient_light_color = Color("#a8b4c8")
	sky.fog_enabled = true
	sky.fog_mode = Environment.FOG_MODE_DEPTH
	sky.fog_density = 1
	sky.fog_light_color = SKY
	sky.fog_depth_begin = 0.1 * horizon
	sky.fog_depth_end = horizon
	return sky


static func _held(key: Key) -> float:
	return 1.0 if Input.is_physical_key_pressed(key) else 0.0


func _is_water(at: Vector3) -> bool:
	return _world.ground_at(at).get("water", false)
