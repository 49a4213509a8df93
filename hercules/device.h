// A controller's addresses as devices of a host emulator. Nothing here knows Hercules: each
// emulator has one file that calls the device_ functions and supplies the host_ ones.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// The emulator's own block for a device.
struct HostDevice;

struct Command {
  uint8_t code;
  uint8_t flags;  ///< Of the CCW
  bool chained;
  bool has_data;  ///< `buffer` holds `count` bytes for the controller
  uint32_t count;
  uint8_t* buffer;

  uint8_t status;
  uint32_t residual;
  bool more;
  bool immediate;
};

/// Takes the parameters of the device statement. Returns the device type, or zero after logging why
/// it cannot be attached. A device that is attached already is moved, or left as it was.
unsigned device_attach(struct HostDevice* device, unsigned number, int argc, char* argv[]);
void device_detach(struct HostDevice* device);
/// Blocks until the command has ended.
void device_execute(struct HostDevice* device, struct Command* command);
void device_end_program(struct HostDevice* device);
/// host_halted() has become true. Never calls host_present_status().
void device_halt(struct HostDevice* device);
void device_describe(struct HostDevice* device, char* text, size_t size);

void host_log(const char* line);
/// Starts a detached thread that may call the other host_ functions. False if it cannot.
bool host_start_thread(void* (*run)(void*), void* argument);
/// False if the host cannot take it yet.
bool host_present_status(struct HostDevice* device, uint8_t status);
// These two are called with our lock held, so they may take none of the emulator's.
/// Whether the channel program now running has been told to stop.
bool host_halted(struct HostDevice* device);
/// Whether the device has been reset since this was last asked.
bool host_take_reset(struct HostDevice* device);
