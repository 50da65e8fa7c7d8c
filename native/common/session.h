// A rig's life, on a thread of its own: vendors' calls can block for seconds, and some have no timeout.
// JavaScript only makes requests and looks at the state. Every wait here is bounded.
#pragma once

#include <condition_variable>
#include <mutex>

#include "common/rig.h"
#include "common/streams.h"

namespace ssr {

enum class Phase { opening, open, running, closed };

struct Fault {
  std::string message;
  bool badInput;
};

struct SessionState {
  Phase phase = Phase::opening;
  Ports ports;
  double epochMs = 0;
  // Set once the transmitter is off.
  std::optional<Fault> fault;
};

class Session {
 public:
  // The thread's whole work: opens the rig, runs it until a stop or a fault, and frees it.
  void run(const Request& request);

  SessionState state();
  void requestStart();
  void requestStop();
  // These return false if the radio has not done it in time.
  bool transmitterOff(double timeoutS);
  bool waitClosed(double timeoutS);

  Streams streams;

 private:
  void serve(Rig& rig);
  template <typename Change>
  void update(Change change);

  std::mutex mutex_;
  std::condition_variable changed_;
  SessionState state_;
  bool startAsked_ = false, stopAsked_ = false, offAsked_ = false, off_ = false;
};

}  // namespace ssr
