// What a rig's threads share with JavaScript's.
#pragma once

#include <algorithm>
#include <chrono>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "common/burst_queue.h"
#include "common/ring_writer.h"

namespace ssr {

using Seconds = std::chrono::duration<double>;

inline double steadyS() { return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }
inline double hostUtcS() { return Seconds(std::chrono::system_clock::now().time_since_epoch()).count(); }

// The stream's time, from the radio's last word on it and the host's clock since.
class StreamClock {
 public:
  void observe(double streamS) {
    std::lock_guard lock(mutex_);
    observedS_ = streamS;
    observedAtS_ = steadyS();
  }

  // Never falls, and does not run on without the radio.
  double nowS() {
    std::lock_guard lock(mutex_);
    if (observedAtS_ > 0) nowS_ = std::max(nowS_, observedS_ + std::min(steadyS() - observedAtS_, kMaxCoastS));
    return nowS_;
  }

  // Where the stream would be if the radio had never stopped.
  double projectedS() {
    std::lock_guard lock(mutex_);
    return observedS_ + steadyS() - observedAtS_;
  }

 private:
  static constexpr double kMaxCoastS = 0.01;

  std::mutex mutex_;
  double observedS_ = 0, observedAtS_ = 0, nowS_ = 0;
};

class Warnings {
 public:
  void add(std::string line) {
    std::lock_guard lock(mutex_);
    lines_.push_back(std::move(line));
  }

  std::vector<std::string> take() {
    std::lock_guard lock(mutex_);
    return std::exchange(lines_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> lines_;
};

// Notices a radio that has stopped giving samples. A long pause between two looks counts for little, because
// then it was this process that stood still.
class StallWatch {
 public:
  bool stalled(int64_t progress) {
    const double nowS = steadyS();
    idleS_ = progress == progress_ ? idleS_ + std::min(nowS - lookedAtS_, kMaxStepS) : 0;
    progress_ = progress;
    lookedAtS_ = nowS;
    return idleS_ > kStallS;
  }

 private:
  static constexpr double kStallS = 2, kMaxStepS = 0.1;

  int64_t progress_ = -1;
  double idleS_ = 0, lookedAtS_ = 0;
};

struct Streams {
  RingWriter receiver, uplink;
  BurstQueue bursts;
  StreamClock clock;
  Warnings warnings;
};

}  // namespace ssr
