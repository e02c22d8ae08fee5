# Any Debian 12 image will do as the base.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY deploy/install-packages.sh deploy/packages.txt deploy/
RUN deploy/install-packages.sh build package
COPY . .
RUN cmake -S . -B build -G Ninja -DKITH_TESTS=OFF \
 && cmake --build build --parallel "$(nproc)" --target package

FROM ${BASE}
COPY --from=build /src/build/kith_*.deb /tmp/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends /tmp/kith_*.deb \
 && apt-get clean \
 && rm -rf /tmp/kith_*.deb /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin kith \
 && mkdir /data \
 && install -d -o kith -g kith -m 750 /journal
COPY deploy/container/entrypoint.sh /usr/local/bin/

# To take appends, mount a volume on /journal, and pass --journal /journal and --append-token-file.
USER 10001:10001
# The container's own network is the boundary: publish the port to loopback, or turn on TLS.
# This is the shared name, so that either it or KITHD_LISTEN can replace it.
ENV KITH_LISTEN=0.0.0.0:50051
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=5s --start-period=5m \
  CMD ["kith", "status", "--ready", "--timeout", "4"]
ENTRYPOINT ["/usr/local/bin/entrypoint.sh"]
