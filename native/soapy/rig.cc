// One SoapySDR radio. It only receives: few modules can time a burst.
#include <SoapySDR/Formats.h>

#include "common/interleave.h"
#include "common/streams.h"
#include "soapy/device.h"

namespace ssr {
namespace {

constexpr size_t kReadSamples = 65536;
constexpr long kReadTimeoutUs = 50'000;

class SoapyRig : public Rig {
 public:
  SoapyRig(const Request& request, Streams& streams)
      : ring_(streams.receiver), channels_(request.receiver->channels), device_(request.receiver->address) {
    port_ = device_.setUp(request);
    double fullScale = 0;
    const std::string native = device_.nativeFormat(fullScale);
    const bool narrow = native == SOAPY_SDR_CS8 && channels_ == 1;
    port_.format = narrow ? "ci8" : "ci16_le";
    // A Pluto's 12 bits come unscaled.
    const float scale = native == SOAPY_SDR_CS16 && fullScale >= 1 ? std::max(1., std::round(32768 / fullScale)) : 1;
    factors_[0] = scale;
    factors_[1] = scale * phaseCorrection(request.channelPhaseDeg);
    for (auto& buffer : buffers_) buffer.resize(2 * kReadSamples);
    if (scale != 1 || channels_ > 1) converted_.resize(2 * channels_ * kReadSamples);
    const size_t list[] = {0, 1};
    const char* format = narrow ? SOAPY_SDR_CS8 : SOAPY_SDR_CS16;
    stream_ = SoapySDRDevice_setupStream(device_.get(), SOAPY_SDR_RX, format, list, channels_, nullptr);
    device_.check(stream_ ? 0 : -1, "open a stream");
  }

  ~SoapyRig() override {
    if (active_) SoapySDRDevice_deactivateStream(device_.get(), stream_, 0, 0);
    SoapySDRDevice_closeStream(device_.get(), stream_);
  }

  Ports ports() const override { return {port_, std::nullopt, std::nullopt}; }

  double start() override {
    device_.check(SoapySDRDevice_activateStream(device_.get(), stream_, 0, 0, 0), "start to receive");
    active_ = true;
    return std::round(1e3 * hostUtcS());
  }

  double poll() override {
    void* buffers[] = {buffers_[0].data(), buffers_[1].data()};
    int flags = 0;
    long long timeNs = 0;
    const int result =
        SoapySDRDevice_readStream(device_.get(), stream_, buffers, kReadSamples, &flags, &timeNs, kReadTimeoutUs);
    if (result > 0) {
      store(result, flags & SOAPY_SDR_HAS_TIME ? std::optional(timeNs) : std::nullopt);
      overflowed_ = flags & SOAPY_SDR_END_ABRUPT;
    } else if (result == SOAPY_SDR_OVERFLOW || result == SOAPY_SDR_CORRUPTION) {
      overflowed_ = true;
    } else if (result != 0 && result != SOAPY_SDR_TIMEOUT) {
      throw DeviceError(device_.name() + " was unplugged or has failed; check its cable and power");
    }
    // Most modules show an unplugged radio only by timing out.
    if (watch_.stalled(ring_.nextSample())) {
      throw DeviceError(device_.name() + " gives no samples, and may be unplugged; check its cable and power");
    }
    return 0;
  }

 private:
  // Some modules make their time stamps up on the host, so these only give the size of a loss that was reported.
  void store(size_t samples, std::optional<long long> timeNs) {
    if (overflowed_) {
      const int64_t lost = timeNs && nextTimeNs_ ? std::llround((*timeNs - *nextTimeNs_) * 1e-9 * port_.rateHz) : 0;
      ring_.lose(lost > 0 ? std::optional(lost) : std::nullopt, GapReason::overflow);
    }
    nextTimeNs_ = timeNs ? std::optional(*timeNs + std::llround(1e9 * samples / port_.rateHz)) : std::nullopt;
    if (converted_.empty()) return ring_.write(buffers_[0].data(), samples);
    for (size_t channel = 0; channel < channels_; channel++) {
      interleave(buffers_[channel].data(), samples, factors_[channel], channels_, converted_.data() + 2 * channel);
    }
    ring_.write(converted_.data(), samples);
  }

  RingWriter& ring_;
  const size_t channels_;
  SoapyDevice device_;
  Port port_;
  SoapySDRStream* stream_ = nullptr;
  bool active_ = false, overflowed_ = false;
  std::optional<long long> nextTimeNs_;
  std::complex<float> factors_[2];
  std::vector<int16_t> buffers_[2], converted_;
  StallWatch watch_;
};

}  // namespace

std::unique_ptr<Rig> openRig(const Request& request, Streams& streams) {
  return std::make_unique<SoapyRig>(request, streams);
}

}  // namespace ssr
