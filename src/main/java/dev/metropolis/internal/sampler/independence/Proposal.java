package dev.metropolis.internal.sampler.independence;

import dev.metropolis.internal.sampler.search.Peak;
import dev.metropolis.internal.sampler.search.Survey;
import java.util.List;

/** A mixture of heavy-tailed components, whose shares add up to 1. */
record Proposal(List<Component> components) {
  static final double LEAST_STUDENT = 0.15;
  static final double LEAST_CAUCHY = 0.02;

  private static final double LEAST_MODE_SHARE = 0.02;
  private static final double[] ALL_NORMAL = {1, 0, 0};

  /** A component at each mode. A light mode gets more than its due, in case Laplace is wrong. */
  static Proposal atModes(Survey survey) {
    return normalised(
        survey.modes().stream()
            .map(mode -> at(mode, Math.max(LEAST_MODE_SHARE, survey.share(mode))))
            .toList());
  }

  static Proposal around(Peak peak) {
    return new Proposal(List.of(at(peak, 1)));
  }

  static Proposal normalised(List<Component> components) {
    double total = components.stream().mapToDouble(Component::weight).sum();
    return new Proposal(
        components.stream()
            .map(
                each ->
                    each.withTails(
                        each.weight() / total, each.shares(), LEAST_STUDENT, LEAST_CAUCHY))
            .toList());
  }

  /** What warm-up draws from: it goes where this proposal seldom does, to see what that misses. */
  Proposal widened() {
    return new Proposal(
        components.stream()
            .map(each -> each.withTails(each.weight(), each.shares(), 0.5, 0.08))
            .toList());
  }

  int dimension() {
    return components.get(0).centre().length;
  }

  /** How many numbers a refit estimates. */
  int freedom() {
    return components.size() * (dimension() * (dimension() + 3) / 2 + 2);
  }

  private static Component at(Peak peak, double weight) {
    return new Component(peak.point(), peak.shape(), ALL_NORMAL)
        .withTails(weight, ALL_NORMAL, LEAST_STUDENT, LEAST_CAUCHY);
  }
}
