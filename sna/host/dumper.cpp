#include "sna/host/dumper.hpp"

#include <fmt/format.h>

namespace emu3745::sna {
namespace {

/// The storage size in bytes 1 to 3, 32 bytes from X'780', the registers, and the storage keys.
constexpr Fullword dump_header_size = 268;
constexpr Fullword dump_size_mask = 0xFFFFFF;
constexpr std::size_t dump_registers_at = 36;
constexpr Byte first_dumped_register = 0x08;
constexpr Byte dumped_registers = 24;
constexpr Halfword dump_block_size = 512;
constexpr std::size_t largest_3705 = 512 << 10;

}  // namespace

Dumper::Dumper(ChannelDriver& channel, DumpProgram program,
               std::function<void(const DumpResult&)> done)
    : channel_(channel), program_(std::move(program)), done_(std::move(done)) {
  channel_.on_status([](Byte /*status*/) {});  // Any is the old program's
  execute("Write IPL of the dump program",
          {output_ccw(channel_command::write_ipl, program_.phase1)}, [this](ByteView) {
            execute("Write of the dump program's phase 2",
                    {output_ccw(channel_command::write, program_.phase2)},
                    [this](ByteView) { read_header(); });
          });
}

Dumper::~Dumper() {
  if (finished_) return;
  channel_.on_status({});
  channel_.abandon();
}

void Dumper::execute(const std::string& step, std::vector<Ccw> ccws,
                     std::function<void(ByteView)> next) {
  const std::size_t count = ccws.size();
  ccws.push_back(output_ccw(channel_command::no_op));
  auto done = [this, step, count, next = std::move(next)](ChannelResult&& result) {
    if (!result.failure.empty()) return finish(result.failure);
    if (result.ends.size() <= count) {
      return finish(fmt::format("{}: status X'{:02X}'", step, result.status()));
    }
    for (const CcwEnd& end : std::span(result.ends).first(count)) {
      if (end.residual == 0) continue;
      return finish(fmt::format("{}: {} bytes were not transferred", step, end.residual));
    }
    next(result.ends[count - 1].data);
  };
  channel_.start({.step = step, .ccws = std::move(ccws), .done = std::move(done)});
}

void Dumper::read_header() {
  execute(
      "Read of the dump's header", {input_ccw(channel_command::read, dump_header_size)},
      [this](ByteView header) {
        storage_size_ = get_fullword(header, 0) & dump_size_mask;
        if (storage_size_ == 0 || storage_size_ > largest_3705 ||
            storage_size_ % dump_block_size != 0) {
          return finish(fmt::format("the dump program reports {} bytes of storage", storage_size_));
        }
        for (Byte i = 0; i < dumped_registers; ++i) {
          result_.registers[first_dumped_register + i] =
              get_fullword(header, dump_registers_at + i * sizeof(Fullword));
        }
        read_block();
      });
}

void Dumper::read_block() {
  if (result_.storage.size() >= storage_size_) return finish("");
  Bytes request;
  append_fullword(request, result_.storage.size());
  append_halfword(request, dump_block_size);
  append_halfword(request, 0);
  execute(fmt::format("Read of storage at X'{:X}'", result_.storage.size()),
          {output_ccw(channel_command::write, request),
           input_ccw(channel_command::read, dump_block_size)},
          [this](ByteView block) {
            append(result_.storage, block);
            read_block();
          });
}

void Dumper::finish(std::string failure) {
  finished_ = true;
  channel_.on_status({});
  result_.failure = std::move(failure);
  done_(result_);
}

}  // namespace emu3745::sna
