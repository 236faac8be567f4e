#!tpl --strict --trim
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
          <$ if tpl_has env; then $>
          env:
            <$ each key value in env; do $>
            - name: <$= $key $>
              value: <$= $value |> quote $>
            <$ done $>
          <$ fi $>
          <$ if tpl_has resources; then $>
          resources:
            <$= resources |> toyaml $>
          <$ fi $>
          <$ if tpl_has readinessProbe; then $>
          readinessProbe:
            <$= readinessProbe |> toyaml $>
          <$ fi $>
---
apiVersion: v1
kind: Service
metadata:
  name: <$= $name $>
spec:
  selector:
    app: <$= $name $>
  ports:
    <$= ports |> toyaml $>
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
