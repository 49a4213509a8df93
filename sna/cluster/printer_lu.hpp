// A printer's LU, of type 1 or 3 as each BIND says (docs/printers.md).
#pragma once

#include <memory>

#include "core/scheduler.hpp"
#include "sna/cluster/device_lu.hpp"
#include "sna/cluster/terminal.hpp"

namespace emu3745::sna {

struct PrinterOptions {
  /// The display that it is the partner of, if it is reserved for one.
  std::string display;
  /// Clients may claim it. Otherwise its owner connects a printer.
  bool for_clients = true;
  /// How long a printer may take over a chain before the host is told that it needs attention.
  Duration stall = 30s;
  /// If not zero, a job ends when nothing has come for this long, and not with each bracket.
  Duration job_pause{};
};

/// A chain is printed whole or not at all, and has a positive response only if it has been printed
/// or is kept until it can be. So a host that repeats what was refused loses and doubles nothing.
class PrinterLu final : public DeviceLu, public Port {
 public:
  PrinterLu(Scheduler& scheduler, PhysicalUnit& pu, Byte address, std::string name,
            PrinterOptions options, bool notify);

  const PrinterOptions& options() const { return options_; }
  int merit() const override { return active() ? 1 : 0; }
  /// Whether the printer takes all that it would be given.
  bool suits(const Printer& printer) const;

  // What the printer does.
  void connect(Printer& printer);
  void disconnect();
  /// Of the chain that it was last given: zero if that is printed.
  void take_outcome(Sense sense);
  /// Its answer to a query.
  void take_record(Bytes record);
  /// It no longer needs attention.
  void recover();

 private:
  using Session = std::shared_ptr<const Bind>;
  struct Work {
    std::optional<Piu> request;  ///< None once the host has no response to wait for
    Sense sense = 0;             ///< If it was refused on arrival
    Session session;
    Bytes data;
    bool ends_job = false;
  };

  bool has_device() const override { return printer_ != nullptr; }
  bool can_serve(const Bind& bind) const override;
  bool holds_window() const override { return true; }
  void on_unbound(Byte type) override;
  void on_traffic_reset() override;
  void on_traffic_started() override;
  void on_sscp_request(const Piu& request) override;
  void on_request(const Piu& request) override;
  void on_delivery() override { advance(); }

  void take_data(const Piu& request);
  Sense check_data(const Piu& request);
  void add_work(const Piu& request, Sense sense, Bytes data = {});

  /// Why the printer can be given nothing now, or zero.
  Sense obstacle() const;
  void advance();
  void hand_over();
  void finish(Sense sense);
  void stall();
  void refuse_waiting(Sense sense);
  void note_refusal(Sense sense);
  void announce(const Session& session);
  void end_job();
  void send_due();

  PrinterOptions options_;
  Printer* printer_ = nullptr;
  Sense fault_ = 0;        ///< What the printer has reported
  bool printing_ = false;  ///< It has the first of the work
  bool stalled_ = false;
  bool job_open_ = false;
  Session session_;    ///< From the first SDT to UNBIND
  Session announced_;  ///< What the printer has been told of
  Byte unbind_type_ = unbind_type::normal;

  std::deque<Work> work_;
  Bytes collected_;             ///< Of the chain that is arriving
  Sense refused_for_ = 0;       ///< The host has been given this, and awaits LUSTAT
  bool reply_awaited_ = false;  ///< The printer has been queried
  std::optional<Bytes> reply_;
  Timer stall_timer_;
  Timer retry_timer_;
  Timer job_timer_;
};

}  // namespace emu3745::sna
