#include "soapy/device.h"

#include <SoapySDR/Version.h>

#include <algorithm>
#include <cmath>

namespace ssr {
namespace {

// An RTL-SDR needs all its gain at 1090 MHz. Other radios have more, and clip on near replies at the top of it.
constexpr double kDefaultGainShare = 0.75;
constexpr const char* kRtlSdr = "RTLSDR";

std::string take(char* text) {
  const std::string copy = text ? text : "";
  SoapySDR_free(text);
  return copy;
}

bool takeHolds(char** items, size_t count, const std::string& item) {
  const bool held = std::find(items, items + count, item) != items + count;
  SoapySDRStrings_clear(&items, count);
  return held;
}

std::string valueOf(const SoapySDRKwargs& args, const char* key) {
  const char* value = SoapySDRKwargs_get(&args, key);
  return value ? value : "";
}

std::string lastError() {
  std::string text = SoapySDRDevice_lastError();
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text;
}

// Modules word their errors as they like, so the search is what tells an absent radio from one that will not open.
std::string openProblem(const std::string& args) {
  const std::string text = lastError();
  const auto says = [&](const char* word) { return text.find(word) != std::string::npos; };
  const std::string radio = "the radio at " + args;
  const std::string rules = "install hardware/60-ssr-sdr.rules and join the group plugdev";
  if (says("BUSY") || says("busy")) return radio + " is busy; close the other program that uses it";
  if (says("permission") || says("ACCESS")) return radio + " may not be opened by this user; " + rules;
  if (findRadios(args).empty()) {
    return "no radio answers to " + args + "; check its cable, that its module (such as soapysdr-module-rtlsdr) " +
           "is installed, and that ssr devices lists it";
  }
  return radio + " cannot be opened (" + text + "); close any other program that uses it, or " + rules;
}

}  // namespace

SoapyDevice::SoapyDevice(const std::string& args)
    : device_(SoapySDRDevice_makeStrArgs(args.c_str()), SoapySDRDevice_unmake) {
  if (!device_) throw DeviceError(openProblem(args));
  name_ = take(SoapySDRDevice_getDriverKey(get())) + " " + take(SoapySDRDevice_getHardwareKey(get()));
  SoapySDRKwargs info = SoapySDRDevice_getHardwareInfo(get());
  const std::string serial = valueOf(info, "serial");
  SoapySDRKwargs_clear(&info);
  if (!serial.empty()) name_ += " " + serial;
}

void SoapyDevice::check(int result, const char* action) const {
  if (result == 0) return;
  throw DeviceError(name_ + " did not " + action + " (" + lastError() + "); check the settings and its cable");
}

Port SoapyDevice::setUp(const Request& request) {
  if (request.receiver->channels > SoapySDRDevice_getNumChannels(get(), SOAPY_SDR_RX)) {
    throw InputError(name_ + " has too few receive channels; name one in radio.channels");
  }
  setClock(request.clock);
  setBiasTee(request.biasTee);
  Port port;
  for (size_t channel = 0; channel < request.receiver->channels; channel++) port = setUpChannel(channel, request);
  return port;
}

Port SoapyDevice::setUpChannel(size_t channel, const Request& request) {
  constexpr int kRx = SOAPY_SDR_RX;
  Port port{name_, "", 0, 0, 0};
  const double rateHz = nearestRateHz(channel, request.receiver->rateHz);
  check(SoapySDRDevice_setSampleRate(get(), kRx, channel, rateHz), "take the sample rate");
  port.rateHz = SoapySDRDevice_getSampleRate(get(), kRx, channel);
  // Many radios have no filter to set, and some of those refuse.
  SoapySDRDevice_setBandwidth(get(), kRx, channel, port.rateHz);
  check(SoapySDRDevice_setFrequency(get(), kRx, channel, request.toRadioHz(request.centreHz), nullptr), "tune");
  port.centreHz = request.toTrueHz(SoapySDRDevice_getFrequency(get(), kRx, channel));
  // Automatic gain would follow the noise between replies, and clip the replies.
  if (SoapySDRDevice_hasGainMode(get(), kRx, channel)) {
    check(SoapySDRDevice_setGainMode(get(), kRx, channel, false), "turn its automatic gain off");
  }
  const double gainDb = request.receiver->gainDb.value_or(defaultGainDb(channel));
  check(SoapySDRDevice_setGain(get(), kRx, channel, gainDb), "take the gain");
  port.gainDb = SoapySDRDevice_getGain(get(), kRx, channel);
  if (request.connector.empty()) return port;
  size_t count = 0;
  char** connectors = SoapySDRDevice_listAntennas(get(), kRx, channel, &count);
  if (!takeHolds(connectors, count, request.connector)) {
    throw InputError(name_ + " has no connector named " + request.connector + "; correct radio.connector");
  }
  check(SoapySDRDevice_setAntenna(get(), kRx, channel, request.connector.c_str()), "take the connector");
  return port;
}

// Some modules report back any rate that they are given, whether or not the radio has it.
double SoapyDevice::nearestRateHz(size_t channel, double rateHz) const {
  size_t count = 0;
  SoapySDRRange* ranges = SoapySDRDevice_getSampleRateRange(get(), SOAPY_SDR_RX, channel, &count);
  double nearestHz = count > 0 ? INFINITY : rateHz;
  for (size_t at = 0; at < count; at++) {
    const double hz = std::min(std::max(rateHz, ranges[at].minimum), ranges[at].maximum);
    if (std::abs(hz - rateHz) < std::abs(nearestHz - rateHz)) nearestHz = hz;
  }
  SoapySDR_free(ranges);
  return nearestHz;
}

double SoapyDevice::defaultGainDb(size_t channel) const {
  const SoapySDRRange range = SoapySDRDevice_getGainRange(get(), SOAPY_SDR_RX, channel);
  if (take(SoapySDRDevice_getDriverKey(get())) == kRtlSdr) return range.maximum;
  return range.minimum + std::round(kDefaultGainShare * (range.maximum - range.minimum));
}

void SoapyDevice::setClock(const std::string& source) {
  size_t count = 0;
  char** sources = SoapySDRDevice_listClockSources(get(), &count);
  if (takeHolds(sources, count, source)) check(SoapySDRDevice_setClockSource(get(), source.c_str()), "take the clock");
  else if (source != "internal") throw InputError(name_ + " has no " + source + " clock; use --clock internal");
}

// Each module has its own name for it: biastee, bias_tx, biasT_ctrl.
void SoapyDevice::setBiasTee(bool on) {
  size_t count = 0;
  SoapySDRArgInfo* settings = SoapySDRDevice_getSettingInfo(get(), &count);
  std::string key;
  for (size_t at = 0; at < count && key.empty(); at++) {
    if (std::string(settings[at].key).rfind("bias", 0) == 0) key = settings[at].key;
  }
  SoapySDRArgInfoList_clear(settings, count);
  if (!key.empty()) {
    check(SoapySDRDevice_writeSetting(get(), key.c_str(), on ? "true" : "false"), "switch its bias tee");
  } else if (on) {
    throw InputError(name_ + " has no bias tee; leave out --bias-tee, and power the amplifier another way");
  }
}

std::string SoapyDevice::nativeFormat(double& fullScale) const {
  return take(SoapySDRDevice_getNativeStreamFormat(get(), SOAPY_SDR_RX, 0, &fullScale));
}

std::string libraryVersion() { return SoapySDR_getLibVersion(); }

std::vector<Found> findRadios(const std::string& address) {
  size_t count = 0;
  SoapySDRKwargs* radios = SoapySDRDevice_enumerateStrArgs(address.c_str(), &count);
  std::vector<Found> found;
  for (size_t at = 0; at < count; at++) {
    found.push_back({take(SoapySDRKwargs_toString(&radios[at])), valueOf(radios[at], "label"), ""});
  }
  SoapySDRKwargsList_clear(radios, count);
  return found;
}

}  // namespace ssr
