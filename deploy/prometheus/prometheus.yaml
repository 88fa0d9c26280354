global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: rondo # the rules and the dashboard select by this name
    scheme: https
    tls_config: {ca_file: /etc/rondo/certificate.pem}
    basic_auth: {username: prometheus, password_file: /run/secrets/prometheus}
    static_configs:
      - targets: ["server:8080"] # a name in the server's web.hosts
