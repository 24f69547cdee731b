extends Node
## Calls a server's web port, and tries again where that may help.
##
## An answer has an "error", which is empty on success, and then "bytes" or "json".

signal _answered

## Browsers open this many connections to a server.
const PARALLEL_REQUESTS: int = 6
## Servers and proxies take at least twice this.
const MOST_URL_LENGTH: int = 4000
const RETRIED_STATUSES: Array[int] = [0, 408, 429, 502, 503, 504]

var server: String
var token: String
## How often a request is tried. Eight take about half a minute.
var attempts: int = 8


func _init() -> void:
	process_mode = PROCESS_MODE_ALWAYS


## [param target] is a route under /v1 with its parameters. [param body] is a recipe, edits or both.
## It goes in the URL if it fits, so that caches can keep the answer.
func request(target: String, body: Dictionary = {}) -> Dictionary:
	if not server.to_lower().begins_with("http://") and not server.to_lower().begins_with("https://"):
		return {"error": 'server is "%s"; it must be like http://127.0.0.1:9480' % server, "status": 400}
	var url: String = "%s/v1/%s" % [server.rstrip("/"), target]
	var text: String = "" if body.is_empty() else JSON.stringify(body, "", false, true)
	if text and url.length() + text.uri_encode().length() <= MOST_URL_LENGTH:
		url += "&body=" + text.uri_encode()
		text = ""
	var answer: Dictionary = await _exchange(url, text)
	for attempt: int in range(1, attempts):
		if answer.status not in RETRIED_STATUSES:
			break
		var pause: float = maxf(answer.get("retry_after", 0), minf(0.125 * 2 ** attempt, 8))
		await Engine.get_main_loop().create_timer(pause * randf_range(1, 1.25), true, false, true).timeout
		answer = await _exchange(url, text)
	return answer


func request_json(target: String, body: Dictionary = {}) -> Dictionary:
	var answer: Dictionary = await request(target, body)
	if answer.error:
		return answer
	var json: Variant = JSON.parse_string(answer.bytes.get_string_from_utf8())
	return {"error": "", "json": json} if json is Dictionary else {"error": server + " is no Terrace server.", "status": 0}


## Makes several requests at once. Each is a target and a body.
func request_all(requests: Array[Array]) -> Array[Dictionary]:
	var answers: Array[Dictionary] = []
	answers.resize(requests.size())
	for i: int in requests.size():
		_request_into(answers, i, requests[i][0], requests[i][1])
	while answers.has({}):
		await _answered
	return answers


func _request_into(answers: Array[Dictionary], index: int, target: String, body: Dictionary) -> void:
	answers[index] = await request(target, body)
	_answered.emit()


func _exchange(url: String, body: String) -> Dictionary:
	while not is_inside_tree():
		await Engine.get_main_loop().process_frame
	var http := HTTPRequest.new()
	# Leaving the tree cancels a request, which would then never end.
	http.tree_exited.connect(http.request_completed.emit.bind(HTTPRequest.RESULT_NO_RESPONSE, 0, PackedStringArray(), PackedByteArray()), CONNECT_DEFERRED)
	http.timeout = 60
	# It reads one piece in each frame.
	http.download_chunk_size = 1 << 20
	# A browser has unpacked the body already, but leaves the header that says it is packed.
	http.accept_gzip = not OS.has_feature("web")
	add_child(http)
	var headers: PackedStringArray = ["Authorization: Bearer " + token] if token else []
	var result: Array = [HTTPRequest.RESULT_CANT_CONNECT]
	if http.request(url, headers, HTTPClient.METHOD_POST if body else HTTPClient.METHOD_GET, body) == OK:
		result = await http.request_completed
	http.queue_free()
	if result[0] != HTTPRequest.RESULT_SUCCESS:
		return {"error": "The server at %s does not answer." % server, "status": 0}
	var bytes: PackedByteArray = result[3]
	var answer: Dictionary = {"error": "", "status": result[1], "bytes": bytes}
	if answer.status != HTTPClient.RESPONSE_OK:
		var words: String = bytes.get_string_from_utf8().strip_edges()
		answer.error = words if words else "The server answered with status %d." % answer.status
	for header: String in result[2]:
		if header.to_lower().begins_with("retry-after:"):
			answer.retry_after = header.get_slice(":", 1).to_float()
	return answer
