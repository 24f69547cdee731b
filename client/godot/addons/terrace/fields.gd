extends RefCounted
## A protobuf message's fields by number. One that is absent reads as 0, or as no bytes.

var damaged: bool = false

var _numbers: Dictionary[int, int] = {}
var _arrays: Dictionary[int, PackedByteArray] = {}
var _at: int = 0


func _init(message: PackedByteArray) -> void:
	while _at < message.size() and not damaged:
		var tag: int = _varint(message)
		var type: int = tag & 7
		if type == 0:
			_numbers[tag >> 3] = _varint(message)
			continue
		var size: int = _varint(message) if type == 2 else {1: 8, 5: 4}.get(type, -1)
		damaged = damaged or size < 0 or size > message.size() - _at
		if not damaged:
			_arrays[tag >> 3] = message.slice(_at, _at + size)
			_at += size


func number(field: int) -> int:
	return _numbers.get(field, 0)


func signed(field: int) -> int:
	return (number(field) >> 1) ^ -(number(field) & 1)


func bytes(field: int) -> PackedByteArray:
	return _arrays.get(field, PackedByteArray())


func varints(field: int) -> PackedInt32Array:
	var packed: PackedByteArray = bytes(field)
	var values: PackedInt32Array = []
	_at = 0
	while _at < packed.size():
		values.append(_varint(packed))
	return values


func _varint(from: PackedByteArray) -> int:
	var value: int = 0
	for shift: int in range(0, 64, 7):
		if _at >= from.size():
			break
		value |= (from[_at] & 127) << shift
		_at += 1
		if from[_at - 1] < 128:
			return value
	damaged = true
	return 0
