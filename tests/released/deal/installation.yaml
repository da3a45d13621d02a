format: 1
station: station.yaml
# The logic that was approved. A channel refuses to start with any other.
fingerprint: "79335df40edc9c47"
wiring: wiring.yaml
# It counts only at the very first start.
orient: {"BLAX": in}

link: "127.0.0.1:7500"
channel_a: "127.0.0.1:7501"
channel_b: "127.0.0.1:7502"

# The units are written for these places.
keys: keys
state: /var/lib/zavor-deal
state_a: /var/lib/zavor/deal/a
state_b: /var/lib/zavor/deal/b
socket: /run/zavor-deal/deal.service

# systemd hands the files in channel-keys to the channels alone, and those in service-keys to the service alone.
# neighbours:
#   LINE: {key: channel-keys/line.key, listen: true, a: "HOST:PORT", b: "HOST:PORT"}
# rbc: {key: channel-keys/rbc.key, a: "HOST:PORT", b: "HOST:PORT"}
# panel: HOST:7480
# tls: {certificate: panel.pem, key: service-keys/panel.key}
# mqtt: mqtt.yaml
