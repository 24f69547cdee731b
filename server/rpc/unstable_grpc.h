// Every use of gRPC's internal and experimental interfaces, which a release may change.
#pragma once

#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/support/async_stream.h>
#include <grpcpp/support/byte_buffer.h>

#include <functional>
#include <initializer_list>
#include <memory>

namespace terrace::server {

using ByteStream = grpc::ServerAsyncReaderWriter<grpc::ByteBuffer, grpc::ByteBuffer>;

// A service with every method as a two-way stream of bytes, as on the wire. Cached messages then go
// out with no copy, and a token is checked before its request is read. gRPC's generic service does
// as much, but reflection does not list it.
class RawService final : public grpc::Service {
 public:
  // Each is "/PACKAGE.SERVICE/METHOD" of one service, and gRPC keeps the pointers.
  RawService(std::initializer_list<const char*> paths);

  // Waits for a call of the method at `index` among the paths.
  void Accept(int index, grpc::ServerContext& context, ByteStream& stream,
              grpc::ServerCompletionQueue& queue, void* tag);
};

// Returns a function that gives a connected socket to the server, once that has been built. The
// stable way to do so has no TLS, and listener.h says why gRPC does not listen for itself.
std::function<void(int connection)> AddConnectionInlet(
    grpc::ServerBuilder& builder, std::shared_ptr<grpc::ServerCredentials> credentials);

// Has compressed requests handed over as they came. gRPC would inflate one with no regard for the
// limit on size; told to refuse them, it does so before the server can log the call.
void LeaveRequestsCompressed(grpc::ServerBuilder& builder);
bool IsCompressed(const grpc::ByteBuffer& request);

}  // namespace terrace::server
