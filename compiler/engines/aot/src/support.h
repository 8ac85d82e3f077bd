#ifndef DSLX_AOT_SUPPORT_1
#define DSLX_AOT_SUPPORT_1

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace dslx_aot {
inline namespace v1 {

// Success, or the assertion that failed.
class [[nodiscard]] Status {
 public:
  Status() = default;
  explicit Status(const char* failure) : failure_(failure) {}
  bool ok() const { return failure_ == nullptr; }
  std::string message() const { return ok() ? "" : failure_; }

 private:
  const char* failure_ = nullptr;
};

template <typename T>
class [[nodiscard]] StatusOr {
 public:
  StatusOr(T value) : value_(std::move(value)) {}
  StatusOr(Status status) : status_(status) {}
  bool ok() const { return status_.ok(); }
  Status status() const { return status_; }
  // These abort unless ok().
  T& value() & { return Check(), *value_; }
  const T& value() const& { return Check(), *value_; }
  T value() && { return Check(), std::move(*value_); }
  T& operator*() & { return value(); }
  const T& operator*() const& { return value(); }
  T operator*() && { return std::move(*this).value(); }
  T* operator->() { return &value(); }
  const T* operator->() const { return &value(); }

 private:
  void Check() const {
    if (ok()) return;
    std::fprintf(stderr, "%s\n", status_.message().c_str());
    std::abort();
  }
  Status status_;
  std::optional<T> value_;
};

// A token, or a tuple or array with nothing in it.
struct Empty {};

// An IEEE number as the DSLX library holds it.
template <typename Host, typename Word, typename Exponent, int kFractionBits>
struct Float {
  static constexpr int kSignBit = sizeof(Word) * 8 - 1;
  std::uint8_t _0 = 0;
  Exponent _1 = 0;
  Word _2 = 0;

  Float() = default;
  Float(std::uint8_t sign, Exponent exponent, Word fraction) : _0(sign), _1(exponent), _2(fraction) {}
  Float(Host number) {
    Word word;
    std::memcpy(&word, &number, sizeof word);
    _0 = static_cast<std::uint8_t>(word >> kSignBit);
    _1 = static_cast<Exponent>(static_cast<Word>(word << 1) >> (kFractionBits + 1));
    _2 = word & ((Word{1} << kFractionBits) - 1);
  }
  operator Host() const {
    Word word = Word{_0} << kSignBit | Word{_1} << kFractionBits | _2;
    Host number;
    std::memcpy(&number, &word, sizeof word);
    return number;
  }
};
using Float32 = Float<float, std::uint32_t, std::uint8_t, 23>;
using Float64 = Float<double, std::uint64_t, std::uint16_t, 52>;

// Sets a value from its bytes. Those that are left out are zero.
inline void Load(void* value, std::size_t size, std::initializer_list<std::uint8_t> bytes) {
  std::memset(value, 0, size);
  std::copy(bytes.begin(), bytes.end(), static_cast<std::uint8_t*>(value));
}

// Procs, with queues of no bound between them.
class Network {
 public:
  using Entry = std::uint32_t (*)(void* host, void* frame, std::uint32_t resume);
  // A place where a proc fails, sends or receives. A receive writes its data, and 1 to its flag unless that is at 0.
  struct Site {
    const char* failure;
    bool sends;
    std::size_t link, data, flag;
  };

  void AddLink(std::size_t size, bool is_single_value, std::initializer_list<std::uint8_t> bytes) {
    links_.push_back({size, is_single_value, bytes});
  }

  void AddInstance(Entry entry, std::size_t frame_words, std::size_t changed,
                   std::initializer_list<std::uint8_t> state, std::vector<Site> sites) {
    instances_.push_back({entry, std::vector<std::uint64_t>(frame_words), 0, changed, std::move(sites)});
    Load(instances_.back().frame.data(), state.size(), state);
  }

  void Push(std::size_t index, const void* value) {
    Link& link = links_[index];
    if (link.is_single_value) link.bytes.clear();
    auto bytes = static_cast<const std::uint8_t*>(value);
    link.bytes.insert(link.bytes.end(), bytes, bytes + link.size);
    ++activity_;
  }

  bool Pop(std::size_t index, void* value) {
    Link& link = links_[index];
    if (link.bytes.empty()) return false;
    auto end = link.bytes.begin() + static_cast<std::ptrdiff_t>(link.size);
    std::copy(link.bytes.begin(), end, static_cast<std::uint8_t*>(value));
    if (link.is_single_value) return true;
    link.bytes.erase(link.bytes.begin(), end);
    return ++activity_, true;
  }

  // Lets each proc run until it ends an activation or waits. A failure stands for good.
  Status Tick() {
    for (Instance& instance : instances_) {
      if (!status_.ok()) break;
      Host host = {Serve, this, &instance};
      instance.resume = instance.entry(&host, instance.frame.data(), instance.resume);
      if (instance.resume == 0) {
        activity_ += reinterpret_cast<std::uint8_t*>(instance.frame.data())[instance.changed];
      } else {
        status_ = Status(instance.sites[instance.resume - 1].failure);
      }
    }
    return status_;
  }

  // Ticks until no value moves and no state changes.
  Status TickUntilBlocked(std::uint64_t max_ticks) {
    for (int quiet = 0; quiet < 2; --max_ticks) {
      if (max_ticks == 0) return Status("the procs have not come to rest within max_ticks");
      std::uint64_t before = activity_;
      if (!Tick().ok()) break;
      quiet = activity_ == before ? quiet + 1 : 0;
    }
    return status_;
  }

 private:
  struct Link {
    std::size_t size;
    bool is_single_value;
    std::deque<std::uint8_t> bytes;
  };
  struct Instance {
    Entry entry;
    std::vector<std::uint64_t> frame;
    std::uint32_t resume;
    std::size_t changed;
    std::vector<Site> sites;
  };
  struct Host {
    std::uint32_t (*serve)(Host*, std::uint32_t, const void*, std::uint8_t*);
    Network* network;
    Instance* instance;
  };

  static std::uint32_t Serve(Host* host, std::uint32_t status, const void* input, std::uint8_t* output) {
    const Site& site = host->instance->sites[status - 1];
    if (site.sends) return host->network->Push(site.link, input), 0;
    if (!host->network->Pop(site.link, output + site.data)) return 0;
    if (site.flag != 0) output[site.flag] = 1;
    return 1;
  }

  std::vector<Link> links_;
  std::vector<Instance> instances_;
  std::uint64_t activity_ = 0;
  Status status_;
};

}  // namespace v1
}  // namespace dslx_aot

#endif  // DSLX_AOT_SUPPORT_1
