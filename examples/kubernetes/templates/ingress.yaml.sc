#!tpl --strict --trim --omit-empty
<$ tpl_has ingress_enabled || exit 0 $>
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: <$= $name $>
spec:
  <$ if tpl_has ingress_tls; then $>
  tls:
    <$= ingress_tls |> toyaml $>
  <$ fi $>
  rules:
    - host: <$= $ingress_host |> quote $>
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: <$= $name $>
                port:
                  name: <$= $ports_0_name $>
