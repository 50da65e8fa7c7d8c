#include "common/burst_queue.h"

#include <cmath>
#include <complex>

namespace ssr {
namespace {

// 9.3.1.1.8.1.
constexpr size_t kMaxBurstsPerS = 450;
// A second, and a margin for a burst's own length and the error of the radio's clock.
constexpr double kWindowS = 1.0005;
// Above the longest test burst: a leading pair, a wait past the suppression time, and Mode C.
constexpr double kMaxBurstS = 300e-6;
// Bounds how long the transmitter goes on after JavaScript has stalled.
constexpr double kMaxAheadS = 2;

// The mean turn of the phase from one sample to the next, in cycles.
double carrierCycles(const Burst& burst) {
  std::complex<double> turn = 0;
  for (const std::vector<float>& iq : burst.channels) {
    for (size_t at = 2; at < iq.size(); at += 2) {
      turn += std::complex<double>(iq[at], iq[at + 1]) * std::complex<double>(iq[at - 2], -iq[at - 1]);
    }
  }
  return std::arg(turn) / (2 * M_PI);
}

}  // namespace

void BurstQueue::open(const Port& transmitter) {
  std::lock_guard lock(mutex_);
  open_ = true;
  rateHz_ = transmitter.rateHz;
  centreHz_ = transmitter.centreHz;
}

void BurstQueue::close() {
  std::lock_guard lock(mutex_);
  open_ = false;
  for (Entry& entry : entries_) entry.fate = entry.fate.value_or(entry.taken ? Fate::starved : Fate::late);
}

bool BurstQueue::allows(const Burst& burst, double nowS) const {
  if (burst.startSample < freeFromSample_ || burst.startSample > (nowS + kMaxAheadS) * rateHz_) return false;
  if (burst.samples() > kMaxBurstS * rateHz_) return false;
  if (std::abs(centreHz_ + carrierCycles(burst) * rateHz_ - kUplinkHz) > kUplinkToleranceHz) return false;
  return recentStarts_.size() < kMaxBurstsPerS || burst.startSample - recentStarts_.front() >= kWindowS * rateHz_;
}

void BurstQueue::push(Burst burst, double nowS) {
  std::lock_guard lock(mutex_);
  const int64_t id = burst.id;
  if (!open_ || !allows(burst, nowS)) return entries_.push_back({id, nullptr, false, Fate::late});
  freeFromSample_ = burst.endSample();
  recentStarts_.push_back(burst.startSample);
  if (recentStarts_.size() > kMaxBurstsPerS) recentStarts_.pop_front();
  entries_.push_back({id, std::make_shared<const Burst>(std::move(burst)), false, std::nullopt});
}

std::shared_ptr<const Burst> BurstQueue::take(int64_t firstSample, int64_t endSample) {
  std::lock_guard lock(mutex_);
  for (Entry& entry : entries_) {
    if (entry.taken || entry.fate) continue;
    if (entry.burst->startSample >= endSample) break;
    entry.taken = true;
    if (entry.burst->startSample >= firstSample) return entry.burst;
    entry.fate = Fate::late;
  }
  return nullptr;
}

void BurstQueue::settle(int64_t id, Fate fate) {
  std::lock_guard lock(mutex_);
  for (Entry& entry : entries_) {
    if (entry.id == id && entry.taken && !entry.fate) entry.fate = fate;
  }
}

void BurstQueue::settleThrough(int64_t endSample, Fate fate) {
  std::lock_guard lock(mutex_);
  for (Entry& entry : entries_) {
    if (entry.taken && !entry.fate && entry.burst->endSample() <= endSample) entry.fate = fate;
  }
}

std::vector<BurstReport> BurstQueue::takeReports() {
  std::lock_guard lock(mutex_);
  std::vector<BurstReport> reports;
  for (; !entries_.empty() && entries_.front().fate; entries_.pop_front()) {
    reports.push_back({entries_.front().id, *entries_.front().fate});
  }
  return reports;
}

}  // namespace ssr
