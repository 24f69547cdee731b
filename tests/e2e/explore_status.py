"""Opens ExploreWorld streams with stock gRPC, and prints how many ended with each status, as JSON.

Usage: python3 explore_status.py HOST:PORT TOKEN COUNT [REQUEST_IN_HEX]...
The caller's side stays open after the requests, as a game's does.
"""

import collections
import json
import sys
import threading

import grpc


def explore(channel: grpc.Channel, token: str, requests: list[bytes]) -> str:
    ended = threading.Event()

    def send():
        yield from requests
        ended.wait()

    method = channel.stream_stream("/terrace.v1.TerrainService/ExploreWorld")
    call = method(send(), metadata=[("authorization", f"Bearer {token}")], timeout=300)
    try:
        for _ in call:
            pass
    except grpc.RpcError:
        pass
    ended.set()
    return call.code().name


def main(address: str, token: str, count: str, *requests: str) -> None:
    messages = [bytes.fromhex(request) for request in requests]
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        statuses = [explore(channel, token, messages) for _ in range(int(count))]
    print(json.dumps(collections.Counter(statuses)))


if __name__ == "__main__":
    main(*sys.argv[1:])
