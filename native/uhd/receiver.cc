#include "uhd/receiver.h"

#include "common/interleave.h"

namespace ssr {
namespace {

constexpr size_t kReadSamples = 16384;
constexpr double kReadTimeoutS = 0.05;
// How far ahead a stream is restarted. Two channels can only start together at a set time.
constexpr double kRestartAheadS = 0.05;

}  // namespace

UsrpReceiver::UsrpReceiver(Usrp& usrp, const Request& request, double rateHz, Streams& streams)
    : streams_(streams),
      withUplink_(request.uplink),
      channels_(withUplink_ ? 2 : request.receiver->channels),
      rateHz_(rateHz),
      secondChannelFactor_(phaseCorrection(request.channelPhaseDeg)),
      interleaved_(2 * channels_ * kReadSamples) {
  for (auto& buffer : buffers_) buffer.resize(2 * kReadSamples);
  check(uhd_usrp_get_rx_stream(usrp.handle(), StreamArgs(channels_, "").get(), streamer_.it), "open a receive stream");
}

UsrpReceiver::~UsrpReceiver() {
  if (!thread_.joinable()) return;
  stopping_ = true;
  thread_.join();
  const uhd_stream_cmd_t stop{UHD_STREAM_MODE_STOP_CONTINUOUS, 0, true, 0, 0};
  uhd_rx_streamer_issue_stream_cmd(streamer_.it, &stop);
}

void UsrpReceiver::startAt(DeviceTime time) {
  const TimeSpec spec = TimeSpec::of(time);
  const uhd_stream_cmd_t start{UHD_STREAM_MODE_START_CONTINUOUS, 0, false, spec.seconds, spec.fraction};
  checkStream(uhd_rx_streamer_issue_stream_cmd(streamer_.it, &start));
}

void UsrpReceiver::start(DeviceTime origin) {
  origin_ = origin;
  startAt(origin);
  thread_ = std::thread([this] { readUntilStopped(); });
}

void UsrpReceiver::poll() {
  if (failed_) std::rethrow_exception(failure_);
  if (watch_.stalled(streams_.receiver.nextSample())) {
    throw DeviceError("the USRP gives no samples; check its cable and power");
  }
}

void UsrpReceiver::readUntilStopped() {
  try {
    while (!stopping_) read();
  } catch (...) {
    failure_ = std::current_exception();
    failed_ = true;
  }
}

// One packet at a time, so that each has its own time stamp. Those show every loss and its size, with or
// without an error code, and UHD goes on by itself after an overflow.
void UsrpReceiver::read() {
  void* buffers[] = {buffers_[0].data(), buffers_[1].data()};
  size_t samples = 0;
  checkStream(uhd_rx_streamer_recv(streamer_.it, buffers, kReadSamples, &metadata_.it, kReadTimeoutS, true, &samples));
  if (samples > 0) {
    TimeSpec spec;
    uhd_rx_metadata_time_spec(metadata_.it, &spec.seconds, &spec.fraction);
    return store(std::llround((spec.time() - origin_) * rateHz_), samples);
  }
  uhd_rx_metadata_error_code_t code = UHD_RX_METADATA_ERROR_CODE_NONE;
  uhd_rx_metadata_error_code(metadata_.it, &code);
  if (code == UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND || code == UHD_RX_METADATA_ERROR_CODE_BROKEN_CHAIN) {
    startAt(origin_ + std::ceil((streams_.clock.projectedS() + kRestartAheadS) * rateHz_) / DeviceTime(rateHz_));
  }
}

void UsrpReceiver::store(int64_t firstSample, size_t samples) {
  // The radio's filters may put its first time stamp a few samples before the time that it was given.
  const int64_t lost = firstSample - streams_.receiver.nextSample();
  const size_t skipped = std::clamp<int64_t>(-lost, 0, samples);
  const int16_t *first = buffers_[0].data() + 2 * skipped, *second = buffers_[1].data() + 2 * skipped;
  samples -= skipped;
  if (lost > 0) streams_.receiver.lose(lost, GapReason::overflow);
  if (withUplink_) {
    if (lost > 0) streams_.uplink.lose(lost, GapReason::overflow);
    streams_.uplink.write(second, samples);
  } else if (channels_ == 2) {
    interleave(first, samples, 1, 2, interleaved_.data());
    interleave(second, samples, secondChannelFactor_, 2, interleaved_.data() + 2);
    first = interleaved_.data();
  }
  streams_.receiver.write(first, samples);
}

}  // namespace ssr
