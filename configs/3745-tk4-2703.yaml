# The sixteen 2703 lines of TK4-, on the same devices and ports (docs/from-hercules.md).
# 3745-tk4-2703.cnf has the statements that replace TK4-'s own.
model: 3745

channel_adapters:
  - number: 5
    esc: {low: 70, high: 8F}
    interfaces:
      - address: 066F
        host: {type: hercules, listen: 3745}

lines:
  # 670 to 673: remote job entry stations
  - line: 0
    ep: {subchannel: 70, control: bsc, switched: true}
    attach: {type: modem, listen: 37801, framing: 2703}
  - line: 1
    ep: {subchannel: 71, control: bsc, switched: true}
    attach: {type: modem, listen: 37802, framing: 2703}
  - line: 2
    ep: {subchannel: 72, control: bsc, switched: true}
    attach: {type: modem, listen: 37803, framing: 2703}
  - line: 3
    ep: {subchannel: 73, control: bsc, switched: true}
    attach: {type: modem, listen: 37804, framing: 2703}

  # 680 to 683: teletypes
  - line: 4
    ep: {subchannel: 80, control: teletype, switched: true, end_character: 0D, lock_keyboard: true}
    attach: {type: modem, listen: 33351, framing: telnet, terminal: teletype, upper_case: true}
  - line: 5
    ep: {subchannel: 81, control: teletype, switched: true, end_character: 0D, lock_keyboard: true}
    attach: {type: modem, listen: 33352, framing: telnet, terminal: teletype, upper_case: true}
  - line: 6
    ep: {subchannel: 82, control: teletype, switched: true, end_character: 0D, lock_keyboard: true}
    attach: {type: modem, listen: 33353, framing: telnet, terminal: teletype, upper_case: true}
  - line: 7
    ep: {subchannel: 83, control: teletype, switched: true, end_character: 0D, lock_keyboard: true}
    attach: {type: modem, listen: 33354, framing: telnet, terminal: teletype, upper_case: true}

  # 688 to 68B: 2741s with correspondence code
  - line: 8
    ep: {subchannel: 88, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27411, framing: telnet, terminal: 2741, code: correspondence}
  - line: 9
    ep: {subchannel: 89, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27412, framing: telnet, terminal: 2741, code: correspondence}
  - line: 10
    ep: {subchannel: 8A, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27413, framing: telnet, terminal: 2741, code: correspondence}
  - line: 11
    ep: {subchannel: 8B, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27414, framing: telnet, terminal: 2741, code: correspondence}

  # 68C to 68F: 2741s with EBCD
  - line: 12
    ep: {subchannel: 8C, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27415, framing: telnet, terminal: 2741, code: ebcd}
  - line: 13
    ep: {subchannel: 8D, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27416, framing: telnet, terminal: 2741, code: ebcd}
  - line: 14
    ep: {subchannel: 8E, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27417, framing: telnet, terminal: 2741, code: ebcd}
  - line: 15
    ep: {subchannel: 8F, control: ibm1, switched: true, no_unit_exception: true,
         read_interrupt: true, write_interrupt: true}
    attach: {type: modem, listen: 27418, framing: telnet, terminal: 2741, code: ebcd}
