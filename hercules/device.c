#include "device.h"

#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <time.h>

#include "parameters.h"
#include "wire.h"

enum { channel_end = 0x08, device_end = 0x04, unit_check = 0x02, unit_exception = 0x01 };
enum { status_modifier = 0x40, ended = channel_end | device_end };
enum { command_reject = 0x80, intervention_required = 0x40 };
enum { no_op = 0x03, sense = 0x04, sense_id = 0xE4, output_bit = 0x01 };
enum { chain_data = 0x80, chain_command = 0x40, suppress_length = 0x20, is_chained = 0x01 };
enum { end_more = 0x80, end_not_operational = 0x40, end_immediate = 0x20 };
enum { addresses = 256, command_header_size = 10, end_header_size = 10, highest_count = 0x10000 };

// In milliseconds. The emulator does not tell of a reset, or that it can take status, so we look.
enum { look_interval = 100, status_retry = 2, redial_delay = 500, halt_patience = 5000 };

struct Unit {
  struct HostDevice* device;  ///< NULL if the address is not attached
  unsigned number;
  unsigned device_type;
  struct Command* command;  ///< In progress; whoever ends it clears this
  uint16_t tag;
  int64_t halted_at;  ///< Zero until Halt is sent for `command`
  uint8_t status;     ///< Unsolicited, and not yet taken by the host
  uint8_t sense;      ///< Why we ended the last command ourselves
  bool used;          ///< Since the last reset
  bool in_data_chain;
  bool told_not_ready;
  bool told_no_address;
};

/// One controller interface, with a thread of its own. It is kept for the life of the process,
/// because the emulator detaches devices under a lock that the thread may be waiting for.
struct Link {
  struct Link* next;
  struct Parameters parameters;
  struct Unit units[addresses];
  int attached;
  int wake;    ///< An eventfd that interrupts the thread's wait
  bool up;     ///< While it is, any thread may send
  bool hurry;  ///< A command is waiting for the outcome of a call
  unsigned calls_begun;
  unsigned calls_ended;
  char told_fault[longest_fault];
  struct Wire wire;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static struct Link* links;

__attribute__((format(printf, 1, 2))) static void say(const char* format, ...) {
  char line[640];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  host_log(line);
}

static int64_t milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

// The static functions from here on are called with the lock held.

static struct Unit* find_unit(const struct HostDevice* device, struct Link** link) {
  for (*link = links; *link != NULL; *link = (*link)->next) {
    for (struct Unit* unit = (*link)->units; unit < (*link)->units + addresses; ++unit) {
      if (unit->device == device) return unit;
    }
  }
  return NULL;
}

static void send_order(struct Link* link, uint8_t type, const struct Unit* unit) {
  const uint8_t address = (uint8_t)(unit - link->units);
  if (link->up) wire_send(&link->wire, type, &address, 1, NULL, 0);
}

static void end_command(struct Unit* unit, uint8_t status) {
  if (unit->command == NULL) return;
  unit->command->status = status;
  unit->command = NULL;
  pthread_cond_broadcast(&changed);
}

static void refuse(struct Unit* unit, uint8_t why) {
  if (unit->command == NULL) return;
  unit->sense = why;
  end_command(unit, ended | unit_check);
}

static void refuse_while_down(struct Unit* unit) {
  if (unit->command != NULL) unit->told_not_ready = true;
  refuse(unit, intervention_required);
}

// --- What the host does without a CCW ---

static void pass_on_resets(struct Link* link) {
  bool was_used[addresses] = {false};
  int reset = 0;
  bool any_used = false;
  for (int address = 0; address < addresses; ++address) {
    struct Unit* unit = &link->units[address];
    if (unit->device == NULL || !host_take_reset(unit->device)) continue;
    ++reset;
    was_used[address] = unit->used;
    any_used |= unit->used;
    end_command(unit, ended | unit_exception);
    unit->status = unit->sense = 0;
    unit->used = unit->in_data_chain = unit->told_not_ready = false;
  }
  if (!any_used || !link->up) return;
  if (reset == link->attached) {
    wire_send(&link->wire, message_system_reset, NULL, 0, NULL, 0);
    return;
  }
  for (int address = 0; address < addresses; ++address) {
    if (was_used[address]) send_order(link, message_selective_reset, &link->units[address]);
  }
}

static void pass_on_halt(struct Link* link, struct Unit* unit) {
  if (unit->command == NULL || unit->halted_at != 0 || !host_halted(unit->device)) return;
  unit->halted_at = milliseconds();
  send_order(link, message_halt, unit);
}

// --- What the controller sends ---

static bool take_end(struct Link* link) {
  struct Wire* wire = &link->wire;
  if (wire->length < end_header_size) return wire_fail(wire, "a message is too short");
  struct Unit* unit = &link->units[wire->body[0]];
  struct Command* command = unit->command;
  if (command == NULL || unit->tag != wire_get(wire->body + 4, 2)) return true;  // Since reset

  const uint8_t status = wire->body[1];
  const uint8_t flags = wire->body[2];
  const uint32_t residual = wire_get(wire->body + 6, 4);
  const size_t size = wire->length - end_header_size;
  if (residual > command->count ||
      size != (command->code & output_bit ? 0 : command->count - residual)) {
    return wire_fail(wire, "an End does not fit its command");
  }
  if (flags & end_not_operational) {
    if (!unit->told_no_address) {
      say("EMU006W %04X: the controller does not answer at address %02X", unit->number,
          wire->body[0]);
    }
    unit->told_no_address = true;
    refuse(unit, intervention_required);
    return true;
  }
  memcpy(command->buffer, wire->body + end_header_size, size);
  command->residual = residual;
  command->more = flags & end_more;
  command->immediate = flags & end_immediate;
  // The emulator goes on to a data-chained CCW on channel end and device end.
  unit->in_data_chain = status == 0;
  end_command(unit, status == 0 ? ended : status);
  return true;
}

static bool take_message(struct Link* link) {
  struct Wire* wire = &link->wire;
  switch (wire->type) {
    case message_end: return take_end(link);
    case message_status:
      if (wire->length < 2) return wire_fail(wire, "a message is too short");
      link->units[wire->body[0]].status |= wire->body[1];
      return true;
    case message_ping: wire_send(wire, message_pong, NULL, 0, NULL, 0); return true;
    case message_pong: return true;
    default:
      return wire->type >= message_first_optional ||
             wire_fail(wire, "unknown message type %02X", wire->type);
  }
}

// --- The link's thread ---

/// Returns whether any status is still waiting.
static bool present_status(struct Link* link) {
  bool waiting = false;
  for (struct Unit* unit = link->units; unit < link->units + addresses; ++unit) {
    struct HostDevice* device = unit->device;
    const uint8_t status = unit->status;
    if (device == NULL || status == 0) continue;
    pthread_mutex_unlock(&lock);
    const bool taken = host_present_status(device, status);
    pthread_mutex_lock(&lock);
    if (taken) unit->status = 0;
    waiting |= !taken;
  }
  return waiting;
}

/// Returns whether the controller has sent something.
static bool await_event(struct Link* link, int limit) {
  struct pollfd watched[] = {{link->wire.socket, POLLIN, 0}, {link->wake, POLLIN, 0}};
  pthread_mutex_unlock(&lock);
  poll(watched, 2, limit);
  eventfd_t ignored;
  if (watched[1].revents != 0) eventfd_read(link->wake, &ignored);
  pthread_mutex_lock(&lock);
  return watched[0].revents != 0;
}

/// Returns when the connection is of no more use.
static void serve(struct Link* link) {
  while (link->attached > 0) {
    pass_on_resets(link);
    for (struct Unit* unit = link->units; unit < link->units + addresses; ++unit) {
      pass_on_halt(link, unit);
      if (unit->command && unit->halted_at && milliseconds() - unit->halted_at > halt_patience) {
        wire_fail(&link->wire, "it does not answer a halt");
        return;
      }
    }
    if (!await_event(link, present_status(link) ? status_retry : look_interval)) continue;
    pthread_mutex_unlock(&lock);
    const bool received = wire_receive(&link->wire);
    pthread_mutex_lock(&lock);
    if (!received || !take_message(link)) return;
  }
  wire_fail(&link->wire, "no device is left");
}

static void come_up(struct Link* link) {
  const unsigned controller_type = wire_get(link->wire.body, 2);
  link->told_fault[0] = '\0';
  say("EMU001I connected to a %04X at %s:%s", controller_type, link->parameters.host,
      link->parameters.port);
  if (controller_type != link->parameters.device_type) {
    say("EMU002W the device is defined as a %04X; model=%04X would match the controller",
        link->parameters.device_type, controller_type);
  }
  for (struct Unit* unit = link->units; unit < link->units + addresses; ++unit) {
    // As any device does when it goes from not ready to ready.
    if (unit->told_not_ready) unit->status = device_end;
    unit->told_not_ready = unit->told_no_address = false;
    unit->sense = 0;
  }
}

static void go_down(struct Link* link) {
  link->up = false;
  wire_close(&link->wire);
  say("EMU003W lost %s:%s: %s", link->parameters.host, link->parameters.port, link->wire.fault);
  for (struct Unit* unit = link->units; unit < link->units + addresses; ++unit) {
    refuse_while_down(unit);
    unit->status = 0;
    unit->used = unit->in_data_chain = false;
  }
}

static void* run_link(void* argument) {
  struct Link* link = argument;
  pthread_mutex_lock(&lock);
  for (;;) {
    while (link->attached == 0) pthread_cond_wait(&changed, &lock);
    const struct Parameters to = link->parameters;
    link->hurry = false;
    ++link->calls_begun;
    pthread_mutex_unlock(&lock);
    const bool opened = wire_open(&link->wire, to.host, to.port, to.device_type);
    pthread_mutex_lock(&lock);
    link->up = opened;
    ++link->calls_ended;
    pthread_cond_broadcast(&changed);
    if (opened) {
      link->hurry = false;
      come_up(link);
      serve(link);
      go_down(link);
    } else if (strcmp(link->told_fault, link->wire.fault) != 0) {
      memcpy(link->told_fault, link->wire.fault, longest_fault);
      say("EMU004W cannot reach %s:%s: %s; redialling", to.host, to.port, link->wire.fault);
    }
    if (!link->hurry) await_event(link, redial_delay);
  }
  return NULL;
}

// --- Attaching ---

static struct Link* link_to(const struct Parameters* parameters) {
  for (struct Link* link = links; link != NULL; link = link->next) {
    if (strcmp(link->parameters.host, parameters->host) == 0 &&
        strcmp(link->parameters.port, parameters->port) == 0) {
      return link;
    }
  }
  struct Link* link = calloc(1, sizeof *link);
  if (link == NULL) return NULL;
  link->wire.socket = -1;
  link->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  if (link->wake < 0 || !host_start_thread(run_link, link)) {
    free(link);
    return NULL;
  }
  link->next = links;
  return links = link;
}

static void detach(const struct HostDevice* device) {
  struct Link* link;
  struct Unit* unit = find_unit(device, &link);
  if (unit == NULL) return;
  if (unit->command != NULL) send_order(link, message_selective_reset, unit);
  refuse(unit, intervention_required);
  unit->device = NULL;
  --link->attached;
  pthread_cond_broadcast(&changed);
  eventfd_write(link->wake, 1);
}

static bool attach(struct HostDevice* device, unsigned number, const struct Parameters* given) {
  struct Link* link = link_to(given);
  if (link == NULL) {
    say("EMU005E %04X: out of memory or threads", number);
    return false;
  }
  struct Unit* unit = &link->units[given->address];
  if (unit->device != NULL && unit->device != device) {
    say("EMU005E %04X: address %02X of that controller is already device %04X", number,
        given->address, unit->number);
    return false;
  }
  detach(device);
  *unit = (struct Unit){device, number, given->device_type, .tag = unit->tag};
  host_take_reset(device);
  if (link->attached++ == 0) link->parameters = *given;
  pthread_cond_broadcast(&changed);
  return true;
}

unsigned device_attach(struct HostDevice* device, unsigned number, int argc, char* argv[]) {
  struct Parameters parameters;
  const char* wrong = read_parameters(&parameters, number, argc, argv);
  if (wrong != NULL) {
    say("EMU005E %04X: '%s' is not host=NAME, port=NUMBER, model=3745, model=3705 or address=HEX",
        number, wrong);
    return 0;
  }
  pthread_mutex_lock(&lock);
  const bool attached = attach(device, number, &parameters);
  pthread_mutex_unlock(&lock);
  return attached ? parameters.device_type : 0;
}

void device_detach(struct HostDevice* device) {
  pthread_mutex_lock(&lock);
  detach(device);
  pthread_mutex_unlock(&lock);
}

// --- Commands ---

static void send_command(struct Link* link, struct Unit* unit) {
  const struct Command* command = unit->command;
  uint8_t head[command_header_size] = {(uint8_t)(unit - link->units), command->code};
  head[2] = (command->flags & (chain_data | chain_command | suppress_length)) |
            (command->chained ? is_chained : 0);
  wire_put(head + 4, 2, ++unit->tag);
  wire_put(head + 6, 4, command->count);
  unit->used = true;
  wire_send(&link->wire, message_command, head, sizeof head, command->buffer,
            command->has_data ? command->count : 0);
}

static void give_sense(struct Unit* unit, uint8_t why) {
  if (unit->command->count > 0) {
    unit->command->buffer[0] = why;
    --unit->command->residual;
  }
  unit->told_not_ready |= why == intervention_required;
  end_command(unit, ended);
}

static void execute(struct Link* link, struct Unit* unit, struct Command* command) {
  const uint8_t own_sense = unit->sense;
  if (command->code != no_op) unit->sense = 0;
  unit->command = command;
  unit->halted_at = 0;
  unit->in_data_chain = false;
  if (host_halted(unit->device)) {
    if (command->chained) send_order(link, message_halt, unit);
    end_command(unit, ended);
  } else if (command->code == sense && (own_sense != 0 || !link->up)) {
    give_sense(unit, own_sense != 0 ? own_sense : intervention_required);
  } else if (!link->up) {
    refuse_while_down(unit);
  } else if ((command->code == sense_id && unit->device_type == 0x3705) ||
             command->count > highest_count) {
    refuse(unit, command_reject);
  } else {
    send_command(link, unit);
  }
  while (unit->command == command) pthread_cond_wait(&changed, &lock);
}

/// The controller may have started since the last call.
static void await_new_call(struct Link* link) {
  link->hurry = true;
  eventfd_write(link->wake, 1);
  const unsigned old_calls = link->calls_begun;
  while (!link->up && link->calls_ended <= old_calls && link->attached > 0) {
    pthread_cond_wait(&changed, &lock);
  }
}

void device_execute(struct HostDevice* device, struct Command* command) {
  command->status = ended | unit_check;
  command->residual = command->count;
  pthread_mutex_lock(&lock);
  struct Link* link;
  struct Unit* unit = find_unit(device, &link);
  if (unit != NULL && !link->up && !command->chained) await_new_call(link);
  if (unit != NULL && unit->device == device) {
    pass_on_resets(link);
    execute(link, unit, command);
    // Only unusual status stops the emulator's chain.
    if ((command->flags & (chain_data | chain_command)) && host_halted(device) &&
        (command->status & ~status_modifier) == ended) {
      command->status |= unit_exception;
    }
  }
  pthread_mutex_unlock(&lock);
}

void device_end_program(struct HostDevice* device) {
  pthread_mutex_lock(&lock);
  struct Link* link;
  struct Unit* unit = find_unit(device, &link);
  if (unit != NULL && unit->in_data_chain) {
    // The channel broke off, as for a program check, and the controller awaits more data.
    unit->in_data_chain = false;
    send_order(link, message_halt, unit);
  }
  pthread_mutex_unlock(&lock);
}

void device_halt(struct HostDevice* device) {
  pthread_mutex_lock(&lock);
  struct Link* link;
  struct Unit* unit = find_unit(device, &link);
  if (unit != NULL) pass_on_halt(link, unit);
  pthread_mutex_unlock(&lock);
}

void device_describe(struct HostDevice* device, char* text, size_t size) {
  pthread_mutex_lock(&lock);
  struct Link* link;
  const struct Unit* unit = find_unit(device, &link);
  if (unit == NULL) {
    snprintf(text, size, "not attached");
  } else {
    snprintf(text, size, "%s:%s address %02X %s", link->parameters.host, link->parameters.port,
             (unsigned)(unit - link->units), link->up ? "connected" : "not connected");
  }
  pthread_mutex_unlock(&lock);
}
