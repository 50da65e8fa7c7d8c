#include "air.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "control.h"

namespace {

constexpr double kLightMPerS = 299'792'458;
// Edges are error functions, which go from 10 to 90 % in 2.563 of their deviation.
constexpr double kRiseS = 70e-9 / 2.563, kDecayS = 100e-9 / 2.563;
// The deviation, in samples, of a Gaussian filter that is 3 dB down at half the rate.
constexpr double kFilterSamples = 0.265;
constexpr double kTailS = 0.6e-6;
constexpr size_t kNoiseValues = 1 << 19;

double amplitude(double db) { return std::pow(10, db / 20); }

// Made once, because noise for 20 MS/s would take a core.
template <typename Value>
const std::vector<Value>& noise(double fullScale) {
  static const std::vector<Value> values = [&] {
    std::mt19937 random(2);
    std::normal_distribution<float> normal(0, fullScale * amplitude(setting("noiseDbfs")) / std::sqrt(2));
    std::vector<Value> made(kNoiseValues);
    for (Value& value : made) value = std::lround(normal(random));
    return made;
  }();
  return values;
}

}  // namespace

void Air::addReply(std::deque<Pulse>& pulses, char mode, double p3S) {
  const double f1S = p3S + 1e-6 * (setting("delayUs") + setting("rigDelayUs")) + 2 * setting("rangeM") / kLightMPerS;
  for (const double edgeUs : replyEdgesUs(mode)) {
    pulses.push_back({f1S + 1e-6 * edgeUs, 1e-6 * setting("widthUs"), 1e6 * setting("carrierMhz")});
  }
}

void Air::transmit(const std::string& radio, const Tuning& tuning, double startS, const Samples& iq) {
  std::vector<float> envelope;
  std::complex<float> turn;
  for (size_t n = 0; n < iq.size(); n++) {
    envelope.push_back(std::abs(iq[n]));
    if (n > 0) turn += iq[n] * std::conj(iq[n - 1]);
  }
  const double carrierHz = tuning.centreHz + std::arg(turn) / (2 * M_PI) * tuning.rateHz;
  const auto pulses = findPulses(envelope, tuning.rateHz, setting("fullScaleDbm") + tuning.gainDb);
  if (pulses.empty()) return;
  const Answer answer = std::abs(carrierHz - 1030e6) < 1e6 ? transponder_.hear(pulses) : Answer{};
  if (answer.mode) addReply(replies_, answer.mode, startS + 1e-6 * answer.p3Us);
  std::ostringstream list;
  for (const HeardPulse& pulse : pulses) {
    list << (&pulse == &pulses[0] ? "" : ",") << R"({"atUs":)" << pulse.edgeUs - pulses[0].edgeUs << R"(,"widthUs":)"
         << pulse.widthUs << R"(,"dbm":)" << pulse.dbm << '}';
  }
  logEvent(startS + 1e-6 * pulses[0].edgeUs, radio, "burst",
           {{"carrierHz", carrierHz}, {"answered", answer.mode != 0}}, R"(,"pulses":[)" + list.str() + "]");
}

// The other radar asks in Mode A, with P3 at each whole period of the device's time.
std::deque<Air::Pulse> Air::pulsesAround(double fromS, double toS) {
  constexpr double kKeepS = 0.1, kExchangeS = 3e-3;
  while (!replies_.empty() && replies_.front().edgeS < fromS - kKeepS) replies_.pop_front();
  std::deque<Pulse> pulses = replies_;
  const double prf = setting("otherRadarPrf");
  for (double sweep = std::floor((fromS - kExchangeS) * prf); prf > 0 && sweep / prf < toS + kExchangeS; sweep++) {
    pulses.push_back({sweep / prf - 8e-6, 0.8e-6, 1030e6});
    pulses.push_back({sweep / prf, 0.8e-6, 1030e6});
    addReply(pulses, 'A', sweep / prf);
  }
  return pulses;
}

template <typename Value>
void Air::receive(const Tuning& tuning, double startS, size_t samples, double fullScale, double share, Value* iq) {
  for (size_t done = 0, count; done < 2 * samples; done += count) {
    count = std::min(2 * samples - done, kNoiseValues / 2);
    std::memcpy(iq + done, noise<Value>(fullScale).data() + random_() % (kNoiseValues / 2), count * sizeof(Value));
  }
  const double rateHz = tuning.rateHz, peak = share * fullScale * amplitude(setting("replyDbfs"));
  const double riseS = M_SQRT2 * std::hypot(kRiseS, kFilterSamples / rateHz);
  const double decayS = M_SQRT2 * std::hypot(kDecayS, kFilterSamples / rateHz);
  const auto add = [&](Value& to, double value) { to = std::clamp(std::round(to + value), -fullScale, fullScale - 1); };
  for (const Pulse& pulse : pulsesAround(startS, startS + samples / rateHz)) {
    const double offsetHz = pulse.carrierHz - tuning.centreHz, edgeS = pulse.edgeS - startS;
    if (std::abs(offsetHz) > rateHz / 2) continue;
    const long end = std::min<double>(samples, (edgeS + pulse.widthS + kTailS) * rateHz + 1);
    for (long n = std::max(0., (edgeS - kTailS) * rateHz); n < end; n++) {
      const double sinceS = n / rateHz - edgeS;
      const double shape = (std::erf(sinceS / riseS) - std::erf((sinceS - pulse.widthS) / decayS)) / 2;
      const auto value = peak * shape * std::polar(1., 2 * M_PI * offsetHz * (startS + n / rateHz));
      add(iq[2 * n], value.real());
      add(iq[2 * n + 1], value.imag());
    }
  }
}

template void Air::receive(const Tuning&, double, size_t, double, double, int8_t*);
template void Air::receive(const Tuning&, double, size_t, double, double, int16_t*);
