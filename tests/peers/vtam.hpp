// The requests of MVS 3.8's VTAM, and the checks that it makes on what an NCP sends. A PIU is given
// as its RH and RU in hex. What VTAM would not accept throws Error.
#pragma once

#include <list>
#include <map>

#include "tests/peers/vtam_channel.hpp"

namespace emu3745::test {

std::string in_ebcdic(std::string_view text);

class Vtam {
 public:
  /// Network addresses with MAXSUBA=31.
  static constexpr Halfword sscp = 0x0800;
  static constexpr Halfword element_mask = 0x07FF;
  /// The types of ACTPU and its response.
  enum class Activation : Byte { cold = 1, erp = 2 };

  /// `local_ncp` is the address of the NCP on the channel.
  Vtam(Hercules& hercules, Halfword device, Halfword local_ncp, const HostBuffers& buffers = {})
      : channel(hercules, device, buffers), local_ncp_(local_ncp) {}

  /// What follows a load or X'93', and all that TK4- does in their place.
  void hook();
  /// ISTINCVO. Returns the type of the NCP's response.
  Activation activate_ncp(Halfword ncp, const std::string& name);
  void activate_link(Halfword link);
  /// ISTINCV9. The station is known by the remote NCP's own address.
  void contact_remote(Halfword link, Halfword remote);
  /// CONTACT and ACTPU.
  void activate_pu(Halfword pu);
  void activate_lu(Halfword lu) { control(sscp, lu, "0D0101"); }
  /// ISTINCD9, after REQCONT: sets up a type 2 station with one LU of the pool, at local address 2.
  void take_call(Halfword pu, Halfword lu);
  /// ISTINCVP and ISTINCW2, once the station's sessions are over.
  void end_call(Halfword link, Halfword pu);
  /// OPNDST. `parameters` are the BIND's from its FM profile on. `window` is VPACING.
  void open(Halfword application, Halfword lu, const std::string& parameters,
            const std::string& name, int window = 0);
  /// CLSDST.
  void close(Halfword application, Halfword lu);

  /// A request of session control. Returns the RU of its positive response.
  std::string control(Halfword from, Halfword to, const std::string& ru);
  /// A request of network services, which must get a positive response.
  void service(Halfword ncp, const std::string& ru);
  /// The same for any response, which it returns.
  std::string ask(Halfword ncp, const std::string& ru);
  /// Queues a request for the next channel program, once its session's pacing allows that.
  void send(Halfword from, Halfword to, const std::string& rh_and_ru);
  /// A positive response to the last request that was received on the session.
  void respond(Halfword from, Halfword to);
  /// The next BIU of a session, without its pacing bit.
  std::string receive(Halfword from, Halfword to);
  void expect(Halfword from, Halfword to, const std::string& rh_and_ru);

  static std::string bind(const std::string& parameters, const std::string& name);

  VtamChannel channel;
  int slowdowns = 0;  ///< That an NCP has told of
  int segmented_bius = 0;
  int pacing_responses = 0;

 private:
  struct Session {
    Halfword sent[2] = {};  ///< The last sequence number of the normal and the expedited flow
    Halfword received = 0;
    Halfword to_answer = 0;
    int window = 0;
    int credit = 0;
    Bytes segments;
    std::list<Bytes> bius;
  };

  Session& session(Halfword ours, Halfword theirs) { return sessions_[{ours, theirs}]; }
  void contact(Halfword ncp, Halfword station);
  void transmit(Halfword from, Halfword to, bool expedited, Halfword sequence, ByteView biu);
  void take(const Bytes& piu);
  /// Returns whether nobody else is to see it.
  bool take_notice(Halfword ncp, Halfword sequence, ByteView biu);
  void take_response(Session& from, bool expedited, Halfword sequence, Bytes biu);

  Halfword local_ncp_;
  /// The NCPs that have answered ACTPU. What comes before that is dropped (ISTZGF0B).
  std::map<Halfword, bool> active_;
  std::map<std::pair<Halfword, Halfword>, Session> sessions_;
};

}  // namespace emu3745::test
