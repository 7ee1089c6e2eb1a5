# Untested: no image has been built from this file. From the top of the source tree:
#
#     docker build -f deploy/Dockerfile -t trilby .

FROM rust:1.95-bookworm AS build
COPY . /src
RUN cargo install --locked --path /src --root /out

FROM debian:bookworm-slim
# The authorities are for a Fedora, an LDAP directory or a plug-in behind TLS.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin trilby \
    && install -d -o trilby -g trilby /var/lib/trilby
COPY --from=build /out/bin/trilby /usr/local/bin/trilby
USER 10001:10001
WORKDIR /var/lib/trilby
# This is beyond loopback, so Trilby starts only with a token or client certificates.
ENV TRILBY_LISTEN=0.0.0.0:8484
EXPOSE 8484
ENTRYPOINT ["trilby"]
CMD ["serve"]
