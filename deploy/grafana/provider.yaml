apiVersion: 1
providers:
  - {name: Rondo, type: file, options: {path: /etc/grafana/dashboards}}
