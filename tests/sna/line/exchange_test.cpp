#include "sna/station/echo_caller.hpp"
#include "tests/sna/line/rig.hpp"

namespace emu3745::test {
namespace {

using Ending = sna::sdlc::Telephone::Ending;

struct HuntGroup : LineRig {
  HuntGroup() {
    second_port.on_input([this](LineInput&& input) {
      if (const auto* now = std::get_if<DceLeads>(&input)) second_leads = *now;
      if (const auto* call = std::get_if<CallProgress>(&input)) results.push_back(call->result);
    });
    for (sna::EchoCaller* each : {&ann, &bob, &cy}) {
      each->telephone.on_ended = [this](Ending ending) { endings.push_back(ending); };
    }
  }

  LinePort second_port{scheduler};
  DceLeads second_leads;
  std::vector<CallProgress::Result> results;
  std::vector<Ending> endings;
  sna::sdlc::Exchange office{scheduler};
  sna::sdlc::SwitchedLine first{office, port};
  sna::sdlc::SwitchedLine second{office, second_port};
  sna::EchoCaller ann{office, {.node_id = 0x01700001}, "", 0xC4};
  sna::EchoCaller bob{office, {.node_id = 0x01700002, .type = 1}, "555-0102"};
  sna::EchoCaller cy{office};
};

TEST_CASE_METHOD(HuntGroup, "A caller rings until DTR answers, and loses its link with the call") {
  ann.telephone.call();
  scheduler.run_for(5s);
  CHECK(leads == DceLeads{.ri = true});
  CHECK(exchange("FFBF").empty());
  port.send(DteLeads{.dtr = true, .rts = true});
  CHECK(exchange("FFBF") == "C4BF020001700001");
  CHECK(leads == DceLeads{.dsr = true, .cts = true, .dcd = true});
  CHECK(exchange("C193").empty());
  CHECK(exchange("C493") == "C473");
  scheduler.run_for(1min);
  CHECK(endings.empty());

  port.send(DteLeads{});
  scheduler.run_for({});
  CHECK(leads == DceLeads{});
  CHECK_FALSE(ann.link.up());
  CHECK(endings == std::vector{Ending::cleared});
}

TEST_CASE_METHOD(HuntGroup, "Calls go to the lines that would answer, and the rest fail") {
  ann.telephone.call();
  scheduler.run_for(1s);
  second_port.send(DteLeads{.dtr = true});
  scheduler.run_for(1s);
  CHECK(second_leads.dsr);
  CHECK(leads == DceLeads{});

  bob.telephone.call();
  cy.telephone.call();
  scheduler.run_for(29s);
  CHECK(endings == std::vector{Ending::busy});
  scheduler.run_for(2s);
  CHECK(endings == std::vector{Ending::busy, Ending::no_answer});
  CHECK(leads == DceLeads{});
}

TEST_CASE_METHOD(HuntGroup, "A line that a caller has left answers once the program has let go") {
  port.send(DteLeads{.dtr = true});
  ann.telephone.call();
  scheduler.run_for(1s);
  ann.telephone.hang_up();
  bob.telephone.call();
  scheduler.run_for(2s);
  CHECK(leads == DceLeads{.ri = true});
  const bool drops_dtr = GENERATE(false, true);
  if (drops_dtr) {
    port.send(DteLeads{});
    port.send(DteLeads{.dtr = true});
  }
  scheduler.run_for(drops_dtr ? 1s : 9s);
  CHECK(exchange("FFBF") == "C1BF010001700002");
  CHECK(endings.empty());
}

TEST_CASE_METHOD(HuntGroup, "The controller reaches a station by its number") {
  using Result = CallProgress::Result;
  port.send(DteLeads{.dtr = true});
  port.send(CallRequest{"555 0102"});
  CHECK(exchange("FFBF") == "C1BF010001700002");
  second_port.send(DteLeads{.dtr = true});
  for (const char* number : {"5550102", "5550103", ""}) second_port.send(CallRequest{number});
  port.send(DteLeads{});
  second_port.send(CallRequest{"5550102"});
  scheduler.run_for({});
  CHECK(results == std::vector{Result::busy, Result::unknown_number, Result::unknown_number,
                               Result::connected});
  CHECK(second_leads.dsr);
}

}  // namespace
}  // namespace emu3745::test
