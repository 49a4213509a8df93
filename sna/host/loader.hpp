// Loads a control program over the channel, by either model's protocol.
#pragma once

#include "core/model.hpp"
#include "sna/host/channel_driver.hpp"

namespace emu3745::sna {

struct LoadImage {
  Model model = Model::ibm3745;
  Bytes text;  ///< From address 0
  Fullword entry = 0;
  /// The loader that a 3705 is sent first, which must be the one for `adapter_type`.
  Bytes phase1;
  Bytes phase2;
  /// IBM's initial test, if it is to run first. Its loader then takes the place of phase 1.
  Bytes test_loader;
  std::vector<Bytes> tests;  ///< Each from address 0
  int adapter_type = 2;      ///< Of the 3705's channel adapter: 1, 2 or 4
  /// Through a type 1 or 4, how long each test is left alone. This suits a CCU of speed 1.
  Duration test_wait = 24s;
};

/// Throws Error unless the image is whole and fits `storage_size` bytes. `name` is for the message.
void check_image(const LoadImage& image, std::size_t storage_size, const std::string& name);

struct LoadResult {
  std::string failure;     ///< Empty if the program was started; else the step and the cause
  bool attention = false;  ///< The new program has presented it already
};

/// One load, begun at once. It holds the driver's status handler until `done` is called.
class Loader {
 public:
  struct Options {
    /// A 3745 that has just been switched on invites the load with device end and unit check.
    /// Turn this off to load over a running program.
    bool await_invitation = true;
    Duration limit = 30s;  ///< For the invitation and for each command
    /// The caller has just issued Sense, which a stopped controller takes long to fail.
    bool sensed = false;
  };
  /// For each module of the initial test, whose time grows with the storage.
  static constexpr Duration test_limit = 5min;

  Loader(ChannelDriver& channel, LoadImage image, const Options& options,
         std::function<void(const LoadResult&)> done);
  ~Loader();
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

 private:
  /// Something to write, in one command or in blocks of which the last is a Write Break.
  struct Part {
    enum class Kind : Byte { whole, text, test };
    std::string name;
    Byte command = channel_command::write;
    ByteView bytes;
    Kind kind = Kind::whole;
    std::size_t written = 0;
  };

  void plan_3705();
  void take_status(Byte status);
  void sense();
  void write_next();
  void take_written(const std::string& step, std::size_t sent, const ChannelResult& result);
  void await_test();
  void fail_test();
  void finish(std::string failure);

  ChannelDriver& channel_;
  LoadImage image_;
  Options options_;
  std::function<void(const LoadResult&)> done_;
  Bytes entry_;
  std::deque<Part> parts_;
  std::string running_test_;  ///< Its name, until it is known to have passed
  bool attention_ = false;
  bool finished_ = false;
  Timer invitation_timer_;
  Timer test_timer_;
  Timer wait_timer_;
};

}  // namespace emu3745::sna
