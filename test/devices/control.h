// How a test talks to a virtual device: through the folder named by VIRTUAL_RADIO. virtual.ts is the other side.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>
#include <string>

inline std::string pathOf(const std::string& name) { return std::string(std::getenv("VIRTUAL_RADIO")) + "/" + name; }

inline double wallS() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline double setting(const char* name) {
  static const std::map<std::string, double> all = [] {
    std::map<std::string, double> read;
    std::ifstream file(pathOf("settings"));
    for (std::string key; file >> key;) file >> read[key];
    return read;
  }();
  return all.at(name);
}

// A fault is a file. A lasting one is left in place; a passing one is removed as it strikes.
inline bool faultHolds(const char* name) { return access(pathOf(name).c_str(), F_OK) == 0; }
inline bool faultStrikes(const char* name) { return unlink(pathOf(name).c_str()) == 0; }

// One line of JSON, written at once so that it outlives a killed process. `more` is JSON that starts with a comma.
inline void logEvent(double tS, const std::string& radio, const char* event,
                     const std::map<std::string, double>& numbers = {}, const std::string& more = "") {
  static const int file = open(pathOf("log.jsonl").c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644);
  std::ostringstream line;
  line.precision(13);
  line << R"({"t":)" << tS << R"(,"radio":")" << radio << R"(","event":")" << event << '"';
  for (const auto& [key, value] : numbers) line << ",\"" << key << "\":" << value;
  line << more << "}\n";
  if (write(file, line.str().data(), line.str().size()) < 0) std::abort();
}
