# A 3745 that loads the open NCP itself, with the built-in 3274 on line 0 (docs/built-in-host.md):
#   emu3745 host configs/3745-ncp.yaml
#   x3270 127.0.0.1:32745
# Under `emu3745 run` the host is Hercules instead, with the statement: 0660 3745 port=3745
model: 3745

channel_adapters:
  - number: 1
    interfaces:
      - address: 0660
        host: {type: hercules, listen: 3745}

lines:
  - line: 0
    paced: false
    attach: {type: 3274, name: DESK, listen: 32745, lus: [DESK1, DESK2, DESK3, DESK4]}

ncp:
  source: decks/single.deck
  lines: {LINE1: 0}
