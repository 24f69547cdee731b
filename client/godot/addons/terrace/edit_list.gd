extends RefCounted
## A world's edits, each with the chunks that the server says it reaches.

const Rings := preload("rings.gd")

## These keep a request for reaches within the server's limits.
const MOST_BATCH_EDITS: int = 128
const MOST_BATCH_BYTES: int = 100000

## Of the edits that [method change] added.
var added_ids: PackedStringArray = []

## By id. Each has the "edit", its "bytes", its "reach", and "most_lod", which is -1 if it lies off the map.
var _entries: Dictionary[String, Dictionary] = {}
var _changed: Array[Dictionary] = []
var _last_id: int = 0


static func _id_text(id: Variant) -> String:
	return str(int(id)) if id is float and id == floorf(id) and id < 2.0 ** 53 else str(id)


## A far chunk's faces stick out by under a sixteenth of it.
static func _shows(entry: Dictionary, key: Vector3i) -> bool:
	return key.y <= entry.most_lod and Rings.covered(key).grow(maxi(1, (1 << key.y) >> 4) if key.y else 0).intersects(entry.reach)


func all() -> Array:
	return _entries.values().map(func(entry: Dictionary) -> Dictionary: return entry.edit)


func showing(key: Vector3i) -> Array:
	return _entries.values().filter(_shows.bind(key)).map(func(entry: Dictionary) -> Dictionary: return entry.edit)


## Whether what [method change] added or withdrew reaches a chunk.
func change_reaches(key: Vector3i) -> bool:
	return _changed.any(_shows.bind(key))


## Makes this new list a changed copy of [param before], and gives an error or nothing. An edit with
## no id gets the next, and one with a known id takes that edit's place.
func change(before: RefCounted, added: Array, withdrawn: Array, find_reaches: Callable) -> String:
	if not added.all(func(edit: Variant) -> bool: return edit is Dictionary):
		return "Each edit must be a Dictionary."
	_entries = before._entries.duplicate()
	_last_id = before._last_id
	var edits: Array = added.duplicate()
	for edit: Dictionary in edits:
		# Longer ids do not fit an int.
		if "id" in edit and _id_text(edit.id).length() < 19:
			_last_id = maxi(_last_id, _id_text(edit.id).to_int())
	for id: Variant in withdrawn:
		_withdraw(_id_text(id))
	var seen: Dictionary[String, bool] = {}
	for edit: Dictionary in edits:
		_last_id += 0 if "id" in edit else 1
		var id: String = _id_text(edit.get("id", _last_id))
		if not id.is_valid_int() or id[0] in "+-" or (id[0] == "0" and id != "0"):
			return "An edit's id is %s; it must be a whole number, as text if it is large." % id
		if id in seen:
			return "Two of the edits have the same id."
		seen[id] = true
		edit.erase("id")
		edit["id"] = id
		added_ids.append(id)
		_withdraw(id)
		_entries[id] = {"edit": edit, "reach": Rect2i(), "most_lod": -1, "bytes": JSON.stringify(edit, "", false, true).length() + 1}
		_changed.append(_entries[id])
	while edits:
		var batch: Array = []
		var bytes: int = 0
		while edits and batch.size() < MOST_BATCH_EDITS and bytes < MOST_BATCH_BYTES:
			batch.append(edits.pop_back())
			bytes += _entries[batch[-1].id].bytes
		var answer: Dictionary = await find_reaches.call(batch)
		if answer.error:
			return answer.error
		for reach: Dictionary in answer.json.edits:
			_entries[reach.id].merge({"reach": Rings.read_rect(reach), "most_lod": int(reach.most_lod)}, true)
	return ""


## Gives an error if the edits that reach some chunk would not fit a request, which could then never load.
func check_fits(room: int) -> String:
	var totals: Dictionary[Vector2i, int] = {}
	for entry: Dictionary in _entries.values():
		for z: int in range(entry.reach.position.y, entry.reach.end.y):
			for x: int in range(entry.reach.position.x, entry.reach.end.x):
				totals[Vector2i(x, z)] = totals.get(Vector2i(x, z), 0) + entry.bytes
				if totals[Vector2i(x, z)] > room:
					return "The edits of chunk %d,%d take over %d bytes; withdraw some." % [x, z, room]
	return ""


func _withdraw(id: String) -> void:
	if id in _entries:
		_changed.append(_entries[id])
		_entries.erase(id)
