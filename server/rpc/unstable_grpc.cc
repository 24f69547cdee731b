#include "server/rpc/unstable_grpc.h"

#include <grpc/byte_buffer.h>

#include <type_traits>
#include <utility>

namespace terrace::server {

RawService::RawService(std::initializer_list<const char*> paths) {
  int index = 0;
  for (const char* path : paths) {
    AddMethod(new grpc::internal::RpcServiceMethod(path, grpc::internal::RpcMethod::BIDI_STREAMING,
                                                   nullptr));
    MarkMethodRaw(index++);
  }
}

void RawService::Accept(int index, grpc::ServerContext& context, ByteStream& stream,
                        grpc::ServerCompletionQueue& queue, void* tag) {
  RequestAsyncBidiStreaming(index, &context, &stream, &queue, &queue, tag);
}

std::function<void(int)> AddConnectionInlet(grpc::ServerBuilder& builder,
                                            std::shared_ptr<grpc::ServerCredentials> credentials) {
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;
  const std::shared_ptr<Acceptor> acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
      std::move(credentials));
  return [acceptor](int connection) {
    Acceptor::NewConnectionParameters parameters;
    parameters.fd = connection;
    acceptor->HandleNewConnection(&parameters);
  };
}

void LeaveRequestsCompressed(grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
}

bool IsCompressed(const grpc::ByteBuffer& request) {
  // Only the C buffer says so, and it is the wrapper's one private member.
  static_assert(std::is_standard_layout_v<grpc::ByteBuffer> && sizeof request == sizeof(void*));
  const grpc_byte_buffer* buffer = *reinterpret_cast<grpc_byte_buffer* const*>(&request);
  return buffer != nullptr && buffer->data.raw.compression != GRPC_COMPRESS_NONE;
}

}  // namespace terrace::server
