# A 3271 with four displays on device 040, for BTAM or TCAM (docs/3271.md). Hercules needs:
#   0040 3745 host=127.0.0.1 port=3745
model: 3745

channel_adapters:
  - number: 5
    esc: {low: 40, high: 4F}
    interfaces:
      - address: 0060
        host: {type: hercules, listen: 3745}

lines:
  - line: 0
    speed: 56000
    ep: {subchannel: 40, control: bsc}
    attach: {type: 3271, listen: 32711, address: 40, devices: 4}
