#include "common/session.h"

#include <sys/resource.h>

#include <cmath>

namespace ssr {
namespace {

// A HackRF's buffers last 26 ms, so its threads should go before the decoders. On Linux the setting is this
// thread's alone, and the vendor's threads inherit it. Without the privilege nothing changes.
void raisePriority() {
#ifdef __linux__
  constexpr int kNice = -10;
  setpriority(PRIO_PROCESS, 0, kNice);
#endif
}

void checkTransmitTuning(const Request& request) {
  if (!(std::abs(request.ppm) <= kMaxTransmitPpm)) {
    throw InputError("--ppm is past 100, which could take the transmitter off 1030 MHz; check the correction");
  }
  if (!(std::abs(request.txOffsetHz) <= kMaxTransmitOffsetHz)) {
    throw InputError("radio.txOffsetHz is past 10M; lower it");
  }
}

}  // namespace

template <typename Change>
void Session::update(Change change) {
  std::lock_guard lock(mutex_);
  change();
  changed_.notify_all();
}

void Session::run(const Request& request) {
  raisePriority();
  std::unique_ptr<Rig> rig;
  std::optional<Fault> fault;
  try {
    if (request.transmitter) checkTransmitTuning(request);
    rig = openRig(request, streams);
    serve(*rig);
  } catch (const InputError& error) {
    fault = Fault{error.what(), true};
  } catch (const std::exception& error) {
    fault = Fault{error.what(), false};
  }
  streams.bursts.close();
  if (rig) rig->transmitterOff();
  update([&] {
    off_ = true;
    state_.fault = fault;
  });
  rig.reset();
  update([&] { state_.phase = Phase::closed; });
}

void Session::serve(Rig& rig) {
  const Ports ports = rig.ports();
  std::unique_lock lock(mutex_);
  if (ports.transmitter && !offAsked_) streams.bursts.open(*ports.transmitter);
  state_.ports = ports;
  state_.phase = Phase::open;
  for (double waitS = 0;;) {
    const bool running = state_.phase == Phase::running;
    const auto asked = [&] { return stopAsked_ || offAsked_ != off_ || startAsked_ != running; };
    if (running) changed_.wait_for(lock, Seconds(waitS), asked);
    else changed_.wait(lock, asked);
    if (stopAsked_) return;
    const bool turnOff = offAsked_ != off_;
    lock.unlock();
    if (turnOff) {
      rig.transmitterOff();
      update([&] { off_ = true; });
    } else if (running) {
      waitS = rig.poll();
    } else {
      const double epochMs = rig.start();
      update([&] {
        state_.epochMs = epochMs;
        state_.phase = Phase::running;
      });
    }
    lock.lock();
  }
}

SessionState Session::state() {
  std::lock_guard lock(mutex_);
  return state_;
}

void Session::requestStart() {
  update([&] { startAsked_ = true; });
}

void Session::requestStop() {
  update([&] { stopAsked_ = true; });
}

bool Session::transmitterOff(double timeoutS) {
  update([&] { offAsked_ = true; });
  streams.bursts.close();
  std::unique_lock lock(mutex_);
  // A rig that is still opening has sent nothing, and obeys before it can start.
  return changed_.wait_for(lock, Seconds(timeoutS), [&] { return off_ || state_.phase == Phase::opening; });
}

bool Session::waitClosed(double timeoutS) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, Seconds(timeoutS), [&] { return state_.phase == Phase::closed; });
}

}  // namespace ssr
