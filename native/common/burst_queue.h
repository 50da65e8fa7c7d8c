// Bursts on their way from JavaScript to a transmitter, and their fates on the way back.
// It keeps the limits by itself, whatever the interlock has done. Times are samples at the transmitter's rate.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "common/rig.h"

namespace ssr {

struct Burst {
  int64_t id;
  int64_t startSample;
  // I, Q pairs with full scale 1, of one length.
  std::vector<std::vector<float>> channels;

  int64_t samples() const { return static_cast<int64_t>(channels[0].size() / 2); }
  int64_t endSample() const { return startSample + samples(); }
};

enum class Fate { sent, late, starved };

struct BurstReport {
  int64_t id;
  Fate fate;
};

class BurstQueue {
 public:
  void open(const Port& transmitter);
  // No burst goes out afterwards, and none whose fate was open counts as sent.
  void close();

  // A burst that is over the rate, off 1030 MHz, too long, too far ahead or out of order is reported late, unsent.
  void push(Burst burst, double nowS);
  // The next burst that starts before `endSample`, or null. Those before `firstSample` have missed their time.
  std::shared_ptr<const Burst> take(int64_t firstSample, int64_t endSample);
  // The fate of a burst that was taken.
  void settle(int64_t id, Fate fate);
  // The fate of all that were taken and end by `endSample`.
  void settleThrough(int64_t endSample, Fate fate);
  // In order: a burst whose fate is open holds back those after it.
  std::vector<BurstReport> takeReports();

 private:
  struct Entry {
    int64_t id;
    std::shared_ptr<const Burst> burst;
    bool taken;
    std::optional<Fate> fate;
  };

  bool allows(const Burst& burst, double nowS) const;

  std::mutex mutex_;
  bool open_ = false;
  double rateHz_ = 0, centreHz_ = 0;
  int64_t freeFromSample_ = 0;
  std::deque<int64_t> recentStarts_;
  std::deque<Entry> entries_;
};

}  // namespace ssr
