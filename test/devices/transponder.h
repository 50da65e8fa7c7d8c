// A Mode A/C transponder, written from ICAO Annex 10 Vol IV 3.1.1.7. It shares nothing with the simulator.
#pragma once

#include <random>
#include <vector>

struct HeardPulse {
  // The leading edge at half amplitude.
  double edgeUs;
  double widthUs;
  double dbm;
};

// The pulses in an envelope whose full scale is `fullScaleDbm`, timed from its first sample.
std::vector<HeardPulse> findPulses(const std::vector<float>& envelope, double rateHz, double fullScaleDbm);

// The leading edges of a reply's pulses, from F1's.
std::vector<double> replyEdgesUs(char mode);

struct Answer {
  // 'A', 'C', or 0 for no reply.
  char mode;
  double p3Us;
};

class Transponder {
 public:
  // Bursts are further apart than the dead time, so each is judged alone.
  Answer hear(const std::vector<HeardPulse>& pulses);

 private:
  std::mt19937 random_{1};
};
