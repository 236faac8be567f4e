#!/usr/bin/env -S tpl --strict --trim
#? tpl --data servers.json -o nginx.conf nginx.conf.sc ?#
upstream app {
    <$ each backend in backends; do $>
    server <$= $backend $>;
    <$ done $>
}

server {
    server_name <$= $host $>;
    <$ if [ "$tls_enabled" = true ]; then $>
    listen 443 ssl;
    ssl_certificate <$= $tls_certificate $>;
    ssl_certificate_key <$= $tls_key $>;
    <$ else $>
    listen 80;
    <$ fi $>

    location / {
        <$+ _proxy.conf $>
    }
}
