# A largest 3745: 8 MB, 16 channel adapters, 512 scanner lines, 8 HPTSSs and 8 token rings.
# Only the first channel adapter and the first line of each kind have something plugged in.
#   In Hercules (docs/hosts.md): 0660 3745 port=3745
model: 3745
machine_model: 310
storage: 8M

channel_adapters:
  - number: 1
    type: 6
    interfaces:
      - {address: 0660, host: {type: hercules, listen: 3745}}
      - {address: 0660}
  - {number: 2, type: 6, interfaces: [{address: 0661}, {address: 0661}]}
  - {number: 3, type: 6, interfaces: [{address: 0662}, {address: 0662}]}
  - {number: 4, type: 6, interfaces: [{address: 0663}, {address: 0663}]}
  - {number: 5, type: 6, interfaces: [{address: 0664}, {address: 0664}]}
  - {number: 6, type: 6, interfaces: [{address: 0665}, {address: 0665}]}
  - {number: 7, type: 6, interfaces: [{address: 0666}, {address: 0666}]}
  - {number: 8, type: 6, interfaces: [{address: 0667}, {address: 0667}]}
  - {number: 9, type: 7, interfaces: [{address: 0668}, {address: 0668}]}
  - {number: 10, type: 7, interfaces: [{address: 0669}, {address: 0669}]}
  - {number: 11, type: 7, interfaces: [{address: 066A}, {address: 066A}]}
  - {number: 12, type: 7, interfaces: [{address: 066B}, {address: 066B}]}
  - {number: 13, type: 7, interfaces: [{address: 066C}, {address: 066C}]}
  - {number: 14, type: 7, interfaces: [{address: 066D}, {address: 066D}]}
  - {number: 15, type: 7, interfaces: [{address: 066E}, {address: 066E}]}
  - {number: 16, type: 7, interfaces: [{address: 066F}, {address: 066F}]}

lines:
  # HPTSSs 1 to 8 have the addresses of scanners 1 to 8, so the scanners here are 9 to 24.
  # Ethernet adapters have the same eight addresses: each takes the place of an HPTSS.
  - {line: 256, attach: {type: tcp, listen: 37500}}
  - {line: 257, count: 511}

  - {line: 1024, attach: {type: tcp, listen: 37501}}
  - {line: 1025, count: 7, cable: V.35}
  - {line: 1032, count: 8, cable: X.21}

token_ring:
  - {number: 1088}
  - {number: 1089}
  - {number: 1090}
  - {number: 1091}
  - {number: 1092}
  - {number: 1093}
  - {number: 1094}
  - {number: 1095}
