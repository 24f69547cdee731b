# terraced with its viewer, the libraries that it loads and their notices, and nothing else.
#   docker build -t terraced . && docker run --rm -p 127.0.0.1:9480:9480 terraced --viewer
# BASE must be Debian 12 or 13.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/packages.sh deploy/
COPY deploy/packages/build.txt deploy/packages/viewer.txt deploy/packages/
RUN deploy/packages.sh build viewer
COPY . .
RUN cmake --preset release -DTERRACE_VIEWER=ON \
 && cmake --build build --target terraced --parallel "$(nproc)" \
 && deploy/image/collect.sh build/bin/terraced /image \
 && deploy/notices.sh build /image/usr/share/doc/terrace/third-party

FROM scratch
COPY --from=build /image /
USER 65532:65532
ENV PATH=/usr/bin TERRACED_LISTEN=0.0.0.0:50051 TERRACED_HTTP=0.0.0.0:9464 TERRACED_WEB=0.0.0.0:9480
EXPOSE 50051 9464 9480
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["terraced", "--check-health"]
ENTRYPOINT ["terraced"]
