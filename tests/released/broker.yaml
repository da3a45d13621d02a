format: 1
host: broker.example
port: 8884
tls: {}
user: deal
prefix: cfr/line-300
