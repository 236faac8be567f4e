replicas: 3
env:
  LOG_LEVEL: warn
  PROFILE: null
resources:
  limits: { memory: 1Gi }
secrets:
  database-url: 'postgres://shop:"#example: only"@db/shop'
