// The device module for Hercules 3.13 and SDL Hyperion 4: all that depends on their structures.
// clang-format off
#include "hstdinc.h"
#include "hercules.h"
#include "devtype.h"
// clang-format on

#include "device.h"

// Hyperion has renamed the entry points of a module, and dropped this macro with the old names.
#ifndef HDL_DEPC
#define HYPERION
typedef U32 Count;
#else
typedef U16 Count;
#endif

// Hercules fetches no data for these control commands: the 2703's SAD, Enable and Disable, and
// NCP's Restart, Discontact and Contact. It knows No-Op itself.
static BYTE without_data[256] = {[0x13] = 1, [0x17] = 1, [0x1B] = 1, [0x1F] = 1, [0x27] = 1,
                                 [0x2F] = 1, [0x93] = 1, [0xA3] = 1, [0xC3] = 1};

static struct HostDevice* ours(DEVBLK* dev) { return (struct HostDevice*)dev; }
static DEVBLK* theirs(struct HostDevice* device) { return (DEVBLK*)device; }

void host_log(const char* line) { logmsg("%s\n", line); }

// Hyperion 4.3 crashes when a thread that it did not make takes one of its locks.
bool host_start_thread(void* (*run)(void*), void* argument) {
  ATTR detached;
  TID thread;
  initialize_detach_attr(&detached);
  return create_thread(&thread, &detached, *run, argument, "emu3745 link") == 0;
}

bool host_present_status(struct HostDevice* device, uint8_t status) {
  // 1 means busy. Status for a subchannel that is not enabled (3) is dropped.
  return device_attention(theirs(device), status) != 1;
}

bool host_halted(struct HostDevice* device) {
  return (theirs(device)->scsw.flag2 & (SCSW2_FC_HALT | SCSW2_FC_CLEAR)) != 0;
}

bool host_take_reset(struct HostDevice* device) {
  // A reset calls no hook, but it clears this field, which only tape drives use.
  BYTE* mark = theirs(device)->drvpwd;
  const bool cleared = *mark == 0;
  if (cleared) *mark = 1;
  return cleared;
}

static void halt(DEVBLK* dev) {
  // The hook may come before the first CCW or after the last. This flag lasts until the next start.
  // Hyperion calls the hook for a reset too, and then no channel program is left to mark.
  if (dev->scsw.flag2 & SCSW2_FC_START) dev->scsw.flag2 |= SCSW2_FC_HALT;
  device_halt(ours(dev));
}

#if defined(HYPERION) && VERS_MAJ == 4 && VERS_INT < 3
// Until 4.3 the hook has a result, which nothing uses.
static BYTE halt_with_result(DEVBLK* dev) {
  halt(dev);
  return 0;
}
#define HALT_HOOK halt_with_result
#else
#define HALT_HOOK halt
#endif

static DEVHND handlers;

static int initialize(DEVBLK* dev, int argc, char* argv[]) {
  // Hercules compares only the size of a DEVBLK, and padding can hide that its fields have moved.
  if (dev->hnd != &handlers) {
    host_log("EMU007E hdt3745.so was built with other options than this Hercules; build it again");
    return -1;
  }
  const unsigned device_type = device_attach(ours(dev), dev->devnum, argc, argv);
  if (device_type == 0) return -1;
  dev->devtype = device_type;
  dev->numsense = 1;
#ifndef HYPERION
  dev->halt_device = halt;
#endif
  // Hercules closes only a device that has a descriptor. Hyperion's devinit leaves it open.
  if (dev->fd < 0) dev->fd = open("/dev/null", O_RDONLY | O_CLOEXEC);
  return 0;
}

static int close_device(DEVBLK* dev) {
  device_detach(ours(dev));
  if (dev->fd >= 0) close(dev->fd);
  dev->fd = -1;
#ifndef HYPERION
  dev->halt_device = NULL;
#endif
  return 0;
}

static void query(DEVBLK* dev, char** class, int size, char* text) {
  if (class != NULL) *class = "LINE";
  if (dev != NULL && text != NULL && size > 0) device_describe(ours(dev), text, size);
}

static void execute(DEVBLK* dev, BYTE code, BYTE flags, BYTE chained, Count count,
                    BYTE previous_code, int sequence, BYTE* buffer, BYTE* more, BYTE* status,
                    Count* residual) {
  (void)previous_code;
  (void)sequence;
  struct Command command = {
      .code = code,
      .flags = flags,
      .chained = chained != 0,
      .has_data = IS_CCW_WRITE(code) || (IS_CCW_CONTROL(code) && !dev->is_immed),
      .count = count,
      .buffer = buffer};
  device_execute(ours(dev), &command);
  *status = command.status;
  *residual = command.residual;
  *more = command.more;
  // The control program decides which commands are immediate. Hercules looks again after this call,
  // when it tests for incorrect length.
  if (command.immediate && (flags & CCW_FLAGS_CD) == 0) dev->is_immed = 1;
}

static void end_program(DEVBLK* dev) { device_end_program(ours(dev)); }

static DEVHND handlers = {.init = initialize,
                          .exec = execute,
                          .close = close_device,
                          .query = query,
                          .end = end_program,
#ifdef HYPERION
                          .halt = HALT_HOOK,
#endif
                          .immed = without_data};

// clang-format off
HDL_DEPENDENCY_SECTION;
  HDL_DEPENDENCY(HERCULES);
  HDL_DEPENDENCY(DEVBLK);
END_DEPENDENCY_SECTION

HDL_DEVICE_SECTION
  HDL_DEVICE(3745, handlers);
END_DEVICE_SECTION
// clang-format on
