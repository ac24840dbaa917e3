// The verdicts on signals whose limits, periods and peaks are known exactly.
#include <doctest/doctest.h>

#include <cmath>
#include <functional>
#include <numbers>
#include <random>

#include "studies/run/judge/settling.hpp"
#include "studies/run/judge/soundness.hpp"
#include "studies/run/measure/averages.hpp"

using namespace ghostcell;

namespace {

using Curve = std::function<double(double)>;
constexpr double turn = 2 * std::numbers::pi;

/// Samples of a curve at uneven steps.
struct Recording {
  explicit Recording(Curve sampled, double end = 0) : curve(std::move(sampled)) {
    table.add_column("time");
    table.add_column("value");
    extend_to(end);
  }
  void extend_to(double end) {
    for (; time <= end; time += 0.1 + 0.01 * std::sin(time / 7)) {
      table.add_row(std::array{time, curve(time)});
    }
  }
  Signal signal() const { return {{&table, 1}}; }

  Curve curve;
  Table table;
  double time = 0;
};

/// When the curve first counts as steady; 0 if it never does.
double time_of_stop(const Curve& curve, double end) {
  Recording recording(curve, 5);
  while (recording.time < end) {
    recording.extend_to(1.02 * recording.time);
    if (approach_of(recording.signal()).remaining() <= 1e-4) return recording.time;
  }
  return 0;
}

bool is_periodic(const Curve& curve, double end) {
  const Recording recording(curve, end);
  const std::optional<Periods> periods = find_periods({recording.signal()});
  return periods && periods->repeat();
}

}  // namespace

TEST_CASE("a decaying signal stops within twice the tolerance of its limit, and not much later") {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int trial = 0; trial < 200; ++trial) {
    const double rate = between(0.03, 0.4);
    const double size = between(0.05, 1);
    const double slow = between(0, 0.02);
    const double frequency = between(0.1, 0.3);
    const std::array<Curve, 4> curves{
        [=](double t) { return size * std::exp(-rate * t); },
        [=](double t) { return size / std::pow(1 + t, 2.2); },
        [=](double t) { return size * std::exp(-rate * t) - slow * std::exp(-rate * t / 3); },
        [=](double t) { return size * std::exp(-rate * t) * std::sin(turn * frequency * t); }};
    const Curve& curve = curves[trial % curves.size()];
    const double stop = time_of_stop(curve, 3000);
    REQUIRE(stop > 0);
    CHECK(Recording(curve, 2 * stop).signal().series.extremes(stop, 2 * stop).range() < 2e-4);
    CHECK(std::abs(curve(stop)) < 2e-4);
    CHECK(Recording(curve, stop).signal().series.extremes(stop / 3, stop).range() > 1e-4);
  }
}

TEST_CASE("a drift, or a slow instability of any size, is not steady") {
  CHECK(time_of_stop([](double t) { return 1e-5 * t; }, 500) == 0);
  const auto unstable = [](double t) {
    return 1e-9 * std::exp(0.013 * t) * std::sin(turn * t / 8);
  };
  const Recording recording(unstable, 300);
  CHECK(approach_of(recording.signal()).growing());
}

TEST_CASE("the statistics of a sine are exact, although no sample lies on a peak") {
  const double period = 2.93;
  const auto wave = [=](double t) { return 0.4 + 0.3 * std::sin(turn * t / period); };
  const Recording recording([&](double t) { return wave(t) * (1 - std::exp(-t / 2)); }, 60);
  const TimeSeries series = recording.signal().series;
  const Periods periods = find_periods({recording.signal()}).value();
  const Window window = periods.matching(1e-3);
  CHECK(periods.settled(1e-3));
  CHECK(window.from > 12);  // until then the transient exceeds the tolerance
  CHECK((window.to - window.from) / window.periods == doctest::Approx(period).epsilon(1e-4));
  CHECK(series.mean(window.from, window.to) == doctest::Approx(0.4).epsilon(2e-5));
  CHECK(series.rms(window.from, window.to) == doctest::Approx(0.3 / std::sqrt(2)).epsilon(2e-5));
  CHECK(series.extremes(periods.bounds[1], periods.bounds[0]).high ==
        doctest::Approx(0.7).epsilon(2e-5));
}

TEST_CASE("only what repeats is periodic") {
  const auto sine = [](double t, double period) { return std::sin(turn * t / period); };
  CHECK(is_periodic([&](double t) { return sine(t, 6); }, 28));
  CHECK_FALSE(is_periodic([&](double t) { return sine(t, 6); }, 15));
  CHECK_FALSE(is_periodic([&](double t) { return sine(t, 6) * std::exp(-0.003 * t); }, 100));
  CHECK_FALSE(is_periodic([&](double t) { return sine(t, 6) * std::exp(0.003 * t); }, 100));
  CHECK_FALSE(is_periodic([&](double t) { return sine(t, 6) + sine(t, 6 * 1.618) / 3; }, 200));
  CHECK_FALSE(is_periodic([&](double t) { return sine(std::min(t, 84.0), 6); }, 100));

  const Recording doubled([&](double t) { return sine(t, 6) + sine(t, 12) / 5; }, 100);
  CHECK(find_periods({doubled.signal()}).value().length() == doctest::Approx(12).epsilon(1e-3));
}

TEST_CASE("a zigzag is measured through a smooth wave") {
  double sign = 1;
  const Recording rough([&](double t) { return std::sin(t) + 0.02 * (sign = -sign); }, 10);
  CHECK(rough.signal().series.zigzag(24) == doctest::Approx(0.02).epsilon(1e-5));
  CHECK(Recording([](double t) { return std::sin(t); }, 10).signal().series.zigzag(24) < 1e-4);
}

TEST_CASE("a running mean ends exactly at the end of its stretch") {
  RunningMean mean;
  mean.start(1, {1}, 2.5);
  for (const double time : {1.7, 3.0, 4.2, 5.0}) mean.add(time, {time});
  CHECK(mean.complete());
  CHECK(mean.mean()[0] == doctest::Approx(2.25));
}

TEST_CASE("ringing after the start is forgiven, and a lasting fault is not") {
  Soundness soundness;
  const auto examine = [&](long from, long to, double spike, double step) {
    for (long n = from; n < to; n += 10) {
      soundness.examine({.time = 0.1 * static_cast<double>(n),
                         .step = n,
                         .spike = spike,
                         .growth = spike,
                         .stable_step = step});
    }
  };
  examine(10, 50, 2, 0.1);
  CHECK(soundness.oscillating());
  examine(50, 1000, 0.1, 0.1);
  CHECK_FALSE(soundness.oscillating());
  CHECK(soundness.warnings().empty());
  examine(1000, 1100, 5, 0.005);
  CHECK(soundness.trouble(2).value().step == 1000);
  CHECK_FALSE(soundness.collapsed());
  examine(1100, 1300, 5, 0.005);
  CHECK(soundness.collapsed());
  CHECK_FALSE(soundness.diverged());
  CHECK_FALSE(soundness.oscillation_lasts());
  examine(1300, 3100, 5, 0.05);
  CHECK(soundness.oscillation_lasts());
  examine(3100, 3110, 1e4, 1e-5);
  CHECK(soundness.diverged());
}
