# A 3705 with the built-in 3767 as station C1 on line 020. Once the host has loaded an NCP, telnet
# to port 37670 (docs/3767.md).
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
    attach:
      type: 3767
      listen: 37670
      pu_type: 2       # As HJS3705 defines the station
      sscpfm: uss3270  # and its LUs
