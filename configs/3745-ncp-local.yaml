# The local 3745 of a pair. The other is 3745-ncp-remote.yaml (docs/built-in-host.md):
#   emu3745 run configs/3745-ncp-remote.yaml &
#   emu3745 host configs/3745-ncp-local.yaml --remote configs/3745-ncp-remote.yaml
#   x3270 127.0.0.1:32002    # a terminal here
#   x3270 127.0.0.1:32003    # one beyond the trunk
model: 3745

channel_adapters:
  - number: 1
    interfaces:
      - address: 0660
        host: {type: hercules, listen: 3745}

lines:
  - line: 0
    paced: false
    attach: {type: 3274, name: OFFICE, listen: 32002, lus: [OFFICE1, OFFICE2]}
  - line: 1
    paced: false
    attach: {type: tcp, listen: 30003}

ncp:
  source: decks/local.deck
  lines: {LINE1: 0, TRUNK: 1}
