# The remote 3745 of a pair. It has no channel, and calls the trunk of 3745-ncp-local.yaml.
model: 3745

lines:
  - line: 0
    paced: false
    attach: {type: 3274, name: BRANCH, listen: 32003, lus: [BRANCH1, BRANCH2]}
  - line: 1
    paced: false
    attach: {type: tcp, call: 30003}

ncp:
  source: decks/remote.deck
  lines: {RLINE1: 0}
  host_trunk: 1
