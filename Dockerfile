# Builds from a checkout or from the unpacked archive. See docs/operate/deployment.md.
FROM debian:bookworm-slim AS build
RUN apt-get update \
 && apt-get install -y --no-install-recommends openjdk-17-jdk-headless maven
WORKDIR /source
COPY . .
RUN mkdir /opt/rondo \
 && if [ -f pom.xml ]; then \
      mvn -B --no-transfer-progress -Dquick -Dmaven.test.skip -Parchive package \
      && tar -xzf server/target/rondo-*.tar.gz -C /opt/rondo --strip-components=1; \
    else cp -R . /opt/rondo && chmod -R a+rX /opt/rondo; fi

FROM debian:bookworm-slim
RUN apt-get update \
 && apt-get install -y --no-install-recommends openjdk-17-jre-headless curl \
 && rm -rf /var/lib/apt/lists/* \
 && groupadd --gid 10001 rondo \
 && useradd --uid 10001 --gid rondo --shell /usr/sbin/nologin rondo \
 && install -d -o rondo -g rondo /data /home/rondo \
 && ln -s /opt/rondo/bin/rondo /usr/local/bin/rondo
COPY --from=build /opt/rondo /opt/rondo
ENV LANG=C.UTF-8
USER 10001:10001
WORKDIR /opt/rondo
VOLUME /data
EXPOSE 4840 8080

# The verdict needs no login. "degraded" passes, since a restart mends no plant outage.
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
  CMD { curl -s -m 4 --noproxy '*' --insecure https://127.0.0.1:8080/health \
     || curl -s -m 4 --noproxy '*' http://127.0.0.1:8080/health; } \
      | grep -Eq '^[{]"status":"(ok|degraded)"'

ENTRYPOINT ["rondo"]
CMD ["serve", "/config", "--data=/data", "--set=server.opcua.bind=0.0.0.0", "--set=server.web.bind=0.0.0.0"]
