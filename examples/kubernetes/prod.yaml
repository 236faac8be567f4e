replicas: 3
env:
  LOG_LEVEL: warn
  PROFILE: null
resources:
  limits: { memory: 1Gi }
readinessProbe:
  httpGet: { path: /health, port: http }
ingress:
  enabled: true
  tls:
    - hosts: [shop.example]
      secretName: shop-tls
secrets:
  database-url: 'postgres://shop:"#example: only"@db/shop'
