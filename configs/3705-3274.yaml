# A 3705 with the built-in 3274 as station C1 on line 020. It waits for the host to load an NCP;
# then connect a 3270 emulator to port 32741 (docs/3274.md, docs/mvs-ibm-ncp.md).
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
      type: 3274
      listen: 32741
      stations:
        - address: C1
          lus: 4
          sscpfm: uss3270  # As HJS3705 defines them
