// A USRP's time-stamped samples, read on a thread of their own and written to the rings.
#pragma once

#include <atomic>
#include <complex>
#include <thread>

#include "uhd/usrp.h"

namespace ssr {

class UsrpReceiver {
 public:
  // With an uplink, the second channel goes to its ring. Otherwise all channels go to the receiver's.
  UsrpReceiver(Usrp& usrp, const Request& request, double rateHz, Streams& streams);
  ~UsrpReceiver();

  void start(DeviceTime origin);
  // Throws if the stream has failed or stalled.
  void poll();

 private:
  void startAt(DeviceTime time);
  void readUntilStopped();
  void read();
  int64_t samplesMissed();
  void lose(std::optional<int64_t> count);
  void padStart(int64_t count);
  void store(size_t samples);

  Streams& streams_;
  const bool withUplink_, measuresRange_;
  const size_t channels_;
  const double rateHz_;
  const std::complex<float> secondChannelFactor_;
  Handle<uhd_rx_streamer_handle, uhd_rx_streamer_make, uhd_rx_streamer_free> streamer_;
  Handle<uhd_rx_metadata_handle, uhd_rx_metadata_make, uhd_rx_metadata_free> metadata_;
  std::vector<int16_t> buffers_[2], interleaved_;
  DeviceTime origin_ = 0;
  bool overflowed_ = false;
  StallWatch watch_;
  std::exception_ptr failure_;
  std::atomic<bool> stopping_ = false, failed_ = false;
  std::thread thread_;
};

}  // namespace ssr
