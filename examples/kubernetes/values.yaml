name: shop
replicas: 1
image:
  repository: registry.example/shop
  tag: "1.10"
labels:
  app.kubernetes.io/part-of: store
env:
  LOG_LEVEL: debug
  PROFILE: "on"
ports:
  - name: http
    port: 8080
resources:
  limits: { cpu: 500m, memory: 128Mi }
readinessProbe: {}
ingress:
  enabled: false
  host: shop.example
  tls: []
secrets:
  database-url: postgres://shop@localhost/shop
certificate: |
  -----BEGIN CERTIFICATE-----
  bm90IGEgcmVhbCBvbmU=
  -----END CERTIFICATE-----
