# A 3705 in the place of i3705: the same ports, for the patched Hercules and for i3274.
# It waits for the host to load an NCP (docs/hosts.md).
model: 3705
storage: 64K

channel_adapters:
  - number: 1
    type: 2
    interfaces:
      - address: 0660
        host: {type: bustag, listen: 37051}

lines:
  - line: 020
    speed: 9600
    paced: false
    # i3274 -fdx answers on the second port.
    attach: {type: tcp, listen: 37520, fdx_listen: 37521, framing: i3274}
