# A 3745 that stands in for a 2703 (docs/ep.md). 3745-ep.cnf is the matching configuration of
# Hercules. The emulation program is loaded at power-on.
model: 3745

channel_adapters:
  - number: 5
    esc: {low: 40, high: 4F}
    interfaces:
      - address: 0060
        host: {type: hercules, listen: 3745}

lines:
  # Device 040: a leased BSC line, for a remote job entry station or another Hercules' 2703
  - line: 0
    speed: 9600
    ep: {subchannel: 40, control: bsc}
    attach: {type: tcp, listen: 37500, framing: 2703}

  # Devices 041 and 042: dial-in teletypes. Connect with telnet.
  - line: 1
    speed: 9600
    ep: {subchannel: 41, control: teletype, switched: true, end_character: 0D}
    attach: {type: modem, listen: 37501, framing: telnet, parity: even, pass_controls: false}
  - line: 2
    speed: 9600
    ep: {subchannel: 42, control: teletype, switched: true, end_character: 0D}
    attach: {type: modem, listen: 37502, framing: telnet, parity: even, pass_controls: false}
