#!tpl --strict --trim
#? tpl --data values.yaml --merge prod.yaml --set image.tag=1.20 app.yaml.sc ?#
apiVersion: apps/v1
kind: Deployment
metadata:
  name: <$= $name $>
  labels:
    <$= labels |> toyaml $>
spec:
  replicas: <$= $replicas $>
  selector:
    matchLabels:
      app: <$= $name $>
  template:
    metadata:
      labels:
        app: <$= $name $>
    spec:
      containers:
        - name: <$= $name $>
          image: <$= $image_repository:$image_tag |> quote $>
          ports:
            <$ each p in ports; do $>
            - name: <$= $p_name $>
              containerPort: <$= $p_port $>
            <$ done $>
          env:
            <$ each key value in env; do $>
            - name: <$= $key $>
              value: <$= $value |> quote $>
            <$ done $>
          resources:
            <$= resources |> toyaml $>
---
apiVersion: v1
kind: Secret
metadata:
  name: <$= $name $>
stringData:
  <$ each key value in secrets; do $>
  <$= $key $>: <$= $value |> quote $>
  <$ done $>
  tls.crt: |
    <$= $certificate |> indent $>
