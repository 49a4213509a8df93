// VTAM's procedures for the link to a remote NCP: contact, load, dump and activation.
#pragma once

#include "sna/host/ncp_node.hpp"

namespace emu3745::sna {

class Trunk final : public LinkStation {
 public:
  /// Gets all of the remote's storage.
  using DumpHandler = std::function<void(Bytes)>;

  /// `ncp` is the end nearer the host. A response may have `longest_ru` bytes.
  Trunk(NcpNode& ncp, const LinePlan& line, const StationPlan& station, NcpNode& remote,
        const RemotePlan& plan, std::size_t longest_ru);

  void resume() override;
  void on_contacted(Contact status) override;
  void on_loss(Loss loss) override;
  std::vector<Piu> release() override;

  // Each is tried once, as soon as the remote is in contact, and ends its sessions. A dump goes
  // before a load.
  void load(RemoteProgram program, std::function<void()> loaded = {});
  void dump(DumpHandler handler);
  /// The remote says that it has been loaded anew, or has shut its network down.
  void on_restart();

 private:
  enum class State : Byte { due, contacting, dumping, loading, up };

  void contact(std::vector<Piu> before);
  void go_on();
  void send_program(const RemoteProgram& program);
  void begin_dump();
  void read_dump();
  void end_dump();
  /// Keeps the data of the response.
  void ask(Piu request, std::function<void(bool)> done);
  void start_over();
  void report(const std::string& cause) const;
  Piu service(RequestCode code, ByteView more = {}) const;

  NcpNode& ncp_;
  const LinePlan& line_;
  const StationPlan& station_;
  NcpNode& remote_;
  const RemotePlan& plan_;
  std::size_t dump_block_;
  State state_ = State::due;
  bool refused_ = false;  ///< The last try failed, and that has been reported
  bool needs_load_ = false;
  bool loaded_ = false;  ///< With its own program, in this try
  bool was_active_ = false;
  std::optional<RemoteProgram> wanted_load_;
  std::function<void()> load_handler_;
  DumpHandler wanted_dump_;
  DumpHandler dump_handler_;
  Bytes answer_;  ///< The data in the last response
  Bytes storage_;
  std::size_t storage_size_ = 0;
};

}  // namespace emu3745::sna
