#pragma once

#include "app/config/attachment.hpp"
#include "app/output_files.hpp"
#include "sna/cluster/printer_lu.hpp"
#include "sna/cluster/text_printer.hpp"

namespace emu3745::app {

/// A printer that writes each job to a new text file (docs/printers.md).
class PrintFolder final : private sna::Printer {
 public:
  /// Makes the folder, or throws Error. The LU must not be used once this has gone.
  PrintFolder(Site& site, std::string folder, sna::PrinterLu& lu);
  ~PrintFolder() override { close_file(); }
  PrintFolder(const PrintFolder&) = delete;
  PrintFolder& operator=(const PrintFolder&) = delete;

 private:
  void begin_session(ByteView bind) override { text_.begin_session(bind); }
  void end_session(Byte /*unbind_type*/) override {}
  bool takes(Byte /*lu_type*/) const override { return true; }
  std::optional<sna::Sense> print_chain(Byte lu_type, ByteView data) override;
  void end_job() override;

  // These three throw Error.
  void make_folder() const;
  void open_file();
  /// Makes `text` all that follows the finished lines.
  void store(const std::string& text);
  /// Puts the file back as it was after the last chain that was printed.
  void take_back();
  void try_again();
  void close_file();

  Tracer& tracer_;
  std::string folder_;
  sna::PrinterLu& lu_;
  std::string prefix_;  ///< Of the files' names
  unsigned long number_ = 0;
  sna::TextPrinter text_;
  std::optional<Output> output_;
  int file_ = -1;
  std::size_t finished_bytes_ = 0;
  std::string refused_;  ///< The text that could not be stored
  Timer retry_timer_;
};

}  // namespace emu3745::app
