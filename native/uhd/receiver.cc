#include "uhd/receiver.h"

#include "common/interleave.h"

namespace ssr {
namespace {

constexpr size_t kReadSamples = 16384;
constexpr double kReadTimeoutS = 0.05;
// How far ahead a stream is restarted. Two channels can only start together at a set time.
constexpr double kRestartAheadS = 0.05;
// Stamps count the master clock, so they may all lie half way between two samples, where rounding could go either way.
constexpr double kStampSlackSamples = 0.75;
// The radio's filters put its first stamp a little off the time that it was given. That is no overflow.
constexpr int64_t kMaxStartLagSamples = 4096;

}  // namespace

UsrpReceiver::UsrpReceiver(Usrp& usrp, const Request& request, double rateHz, Streams& streams)
    : streams_(streams),
      withUplink_(request.uplink),
      measuresRange_(request.transmitter),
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
  if (samples > 0) store(samples);
  uhd_rx_metadata_error_code_t code = UHD_RX_METADATA_ERROR_CODE_NONE;
  uhd_rx_metadata_error_code(metadata_.it, &code);
  if (code == UHD_RX_METADATA_ERROR_CODE_OVERFLOW) overflowed_ = true;
  if (code == UHD_RX_METADATA_ERROR_CODE_LATE_COMMAND || code == UHD_RX_METADATA_ERROR_CODE_BROKEN_CHAIN) {
    startAt(origin_ + std::ceil((streams_.clock.projectedS() + kRestartAheadS) * rateHz_) / DeviceTime(rateHz_));
  }
}

// Between the last packet and this one. Below 0 where this one begins before the stream does.
int64_t UsrpReceiver::samplesMissed() {
  const bool overflowed = std::exchange(overflowed_, false);
  bool stamped = false;
  uhd_rx_metadata_has_time_spec(metadata_.it, &stamped);
  if (!stamped) {
    if (overflowed && measuresRange_) {
      throw DeviceError("the USRP lost samples and gives no time stamps, so range is lost; lower --rate");
    }
    if (overflowed) lose(std::nullopt);
    return 0;
  }
  TimeSpec spec;
  uhd_rx_metadata_time_spec(metadata_.it, &spec.seconds, &spec.fraction);
  const DeviceTime missed = (spec.time() - origin_) * rateHz_ - streams_.receiver.nextSample();
  return std::abs(missed) < kStampSlackSamples ? 0 : std::llround(missed);
}

void UsrpReceiver::lose(std::optional<int64_t> count) {
  streams_.receiver.lose(count, GapReason::overflow);
  if (withUplink_) streams_.uplink.lose(count, GapReason::overflow);
}

void UsrpReceiver::padStart(int64_t count) {
  const std::vector<int16_t> silence(2 * channels_ * count);
  streams_.receiver.write(silence.data(), count);
  if (withUplink_) streams_.uplink.write(silence.data(), count);
}

void UsrpReceiver::store(size_t samples) {
  const int64_t missed = samplesMissed();
  if (missed > 0 && missed <= kMaxStartLagSamples && streams_.receiver.nextSample() == 0) padStart(missed);
  else if (missed > 0) lose(missed);
  const size_t skipped = std::clamp<int64_t>(-missed, 0, samples);
  const int16_t *first = buffers_[0].data() + 2 * skipped, *second = buffers_[1].data() + 2 * skipped;
  samples -= skipped;
  if (withUplink_) {
    streams_.uplink.write(second, samples);
  } else if (channels_ == 2) {
    interleave(first, samples, 1, 2, interleaved_.data());
    interleave(second, samples, secondChannelFactor_, 2, interleaved_.data() + 2);
    first = interleaved_.data();
  }
  streams_.receiver.write(first, samples);
}

}  // namespace ssr
